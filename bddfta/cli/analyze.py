"""`bddfta analyze`."""

from __future__ import annotations

import argparse

from bddfta.analysis.summary import Request
from bddfta.cli.product_options import add_limit_arguments, family_names
from bddfta.cli.reporting import add_reporting_arguments, report
from bddfta.report.results import result_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = add_reporting_arguments(parser)
    group.add_argument(
        "--products",
        metavar="LIST",
        help="none, or some of cut-sets,prime-implicants,boolean-products,negations-ignored "
        "(default: cut sets, and prime implicants if the tree is not monotone)",
    )
    add_limit_arguments(group)


def run(arguments: argparse.Namespace) -> int:
    request = Request(
        families=family_names(arguments.products),
        max_order=arguments.max_order,
        cutoff=arguments.cutoff,
        limit=arguments.limit,
        importance=arguments.importance,
        gates=arguments.gates,
    )
    return report(arguments, request, result_report)
