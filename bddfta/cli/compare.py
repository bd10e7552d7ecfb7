"""`bddfta compare`."""

from __future__ import annotations

import argparse
from dataclasses import replace

from bddfta.cli.product_options import add_result_arguments, request_of, whole_number
from bddfta.cli.reporting import Layout, add_reporting_arguments, report
from bddfta.report.comparisons import comparison_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = add_reporting_arguments(parser, "html")
    group.add_argument(
        "--terms", type=whole_number, metavar="K", help="add inclusion-exclusion up to term K"
    )
    add_result_arguments(group)


def run(arguments: argparse.Namespace) -> int:
    request = replace(request_of(arguments), compare=True, terms=arguments.terms)
    return report(arguments, request, Layout(comparison_report))
