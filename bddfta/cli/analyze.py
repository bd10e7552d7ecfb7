"""`bddfta analyze`."""

from __future__ import annotations

import argparse
from dataclasses import replace

from bddfta.cli.product_options import add_result_arguments, family_names, request_of
from bddfta.cli.reporting import Layout, add_reporting_arguments, report
from bddfta.report.results import result_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = add_reporting_arguments(parser, "html", "mef")
    group.add_argument(
        "--products",
        metavar="LIST",
        help="none, or some of cut-sets,prime-implicants,boolean-products,negations-ignored "
        "(default: cut sets, and prime implicants if the tree is not monotone)",
    )
    add_result_arguments(group)


def run(arguments: argparse.Namespace) -> int:
    request = replace(request_of(arguments), families=family_names(arguments.products))
    return report(arguments, request, Layout(result_report))
