"""What `analyze` and `compare` share: from their flags to the written report."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable
from itertools import chain

from bddfta.analysis.summary import Request, Summary, summarize
from bddfta.api import results_of
from bddfta.cli import status
from bddfta.cli.model_options import add_model_arguments, read_model
from bddfta.cli.output import add_output_arguments, chosen_format, opened
from bddfta.engine.budget import Budget
from bddfta.report.csv_writer import write_csv
from bddfta.report.document import Block
from bddfta.report.json_writer import write_json
from bddfta.report.records import result_record
from bddfta.report.terminal import write_text


def add_reporting_arguments(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Add the common flags, and return the group of those that choose results."""
    add_model_arguments(parser)
    group = parser.add_argument_group("results")
    group.add_argument("--importance", action="store_true", help="six measures for each event")
    group.add_argument("--gates", action="store_true", help="a probability for each gate")
    add_output_arguments(parser, ("text", "json", "csv"))
    return group


def report(
    arguments: argparse.Namespace, request: Request, blocks: Callable[[Summary], Iterable[Block]]
) -> int:
    results = results_of(read_model(arguments), arguments.top, arguments.mission_time, Budget())
    summaries = [summarize(result, request) for result in results]
    with opened(arguments.output, arguments.files) as out:
        match chosen_format(arguments):
            case "json":
                write_json({"results": map(result_record, summaries)}, out)
            case "csv":
                write_csv(summaries, out)
            case _:
                write_text(chain.from_iterable(map(blocks, summaries)), out)
    return status.LIMIT_HIT if any(summary.limit_hit for summary in summaries) else status.DONE
