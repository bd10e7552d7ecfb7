"""`bddfta analyze`."""

from __future__ import annotations

import argparse
from itertools import chain

from bddfta.analysis.summary import Request, summarize
from bddfta.api import results_of
from bddfta.cli import status
from bddfta.cli.model_options import add_model_arguments, read_model
from bddfta.cli.output import add_output_arguments, chosen_format, opened
from bddfta.cli.product_options import add_limit_arguments, family_names
from bddfta.engine.budget import Budget
from bddfta.report.csv_writer import write_csv
from bddfta.report.json_writer import write_json
from bddfta.report.records import result_record
from bddfta.report.results import result_blocks
from bddfta.report.terminal import write_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    group = parser.add_argument_group("results")
    group.add_argument("--products", metavar="LIST")
    add_limit_arguments(group)
    add_output_arguments(parser, ("text", "json", "csv"))


def run(arguments: argparse.Namespace) -> int:
    families = family_names(arguments.products)
    request = Request(families, arguments.max_order, arguments.cutoff, arguments.limit)
    results = results_of(read_model(arguments), arguments.top, arguments.mission_time, Budget())
    summaries = [summarize(result, request) for result in results]
    with opened(arguments.output, arguments.files) as out:
        match chosen_format(arguments):
            case "json":
                write_json({"results": map(result_record, summaries)}, out)
            case "csv":
                write_csv(summaries, out)
            case _:
                write_text(chain.from_iterable(map(result_blocks, summaries)), out)
    return status.DONE
