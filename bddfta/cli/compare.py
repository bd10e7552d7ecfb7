"""`bddfta compare`."""

from __future__ import annotations

import argparse

from bddfta.analysis.summary import Request
from bddfta.cli.product_options import add_limit_arguments, whole_number
from bddfta.cli.reporting import add_reporting_arguments, report
from bddfta.report.comparisons import comparison_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = add_reporting_arguments(parser)
    group.add_argument(
        "--terms", type=whole_number, metavar="K", help="add inclusion-exclusion up to term K"
    )
    add_limit_arguments(group)


def run(arguments: argparse.Namespace) -> int:
    request = Request(
        max_order=arguments.max_order,
        cutoff=arguments.cutoff,
        limit=arguments.limit,
        importance=arguments.importance,
        gates=arguments.gates,
        compare=True,
        terms=arguments.terms,
    )
    return report(arguments, request, comparison_report)
