"""What `analyze` and `compare` share: from their flags to the written report."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import TextIO

from bddfta.analysis.summary import Request, Summary
from bddfta.batch import Finished, Job, run_job, run_jobs
from bddfta.cli import status
from bddfta.cli.console import progress, tell
from bddfta.cli.model_options import add_model_arguments, source_of
from bddfta.cli.output import add_output_arguments, chosen_format, opened, refuse_overwriting
from bddfta.cli.workers import add_worker_arguments, executor_for
from bddfta.errors import BddftaError
from bddfta.report.document import Block
from bddfta.report.terminal import write_text

Blocks = Callable[[Summary], Iterable[Block]]


def add_reporting_arguments(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Add the common flags, and return the group of those that choose results."""
    add_model_arguments(parser)
    group = parser.add_argument_group("results")
    group.add_argument("--importance", action="store_true", help="six measures for each event")
    group.add_argument("--gates", action="store_true", help="a probability for each gate")
    add_output_arguments(parser, ("text", "json", "csv"))
    add_worker_arguments(parser)
    return group


def report(arguments: argparse.Namespace, request: Request, blocks: Blocks) -> int:
    source = source_of(arguments)
    refuse_overwriting(arguments.output, source.files)
    each = arguments.each and source.files
    sources = [source._replace(files=(file,)) for file in source.files] if each else [source]
    jobs = [Job(one, request, tuple(arguments.top), arguments.mission_time) for one in sources]
    with executor_for(arguments) as executor:
        outcomes: Iterable[Finished]
        if each:
            outcomes = run_jobs(jobs, executor, progress.show)
        else:
            outcomes = [only] = [run_job(jobs[0], progress.show)]
            if only.error:
                raise only.error
        tally = _Tally()
        with opened(arguments.output) as out:
            _write(tally.summaries(outcomes), tally.errors, chosen_format(arguments), blocks, out)
    return tally.status


class _Tally:
    """Passes on the summaries, and keeps the errors and the exit status."""

    def __init__(self) -> None:
        self.errors: list[BddftaError] = []
        self.status = status.DONE

    def summaries(self, outcomes: Iterable[Finished]) -> Iterator[Summary]:
        for finished in outcomes:
            if finished.error:
                tell("error", str(finished.error))
                self.errors.append(finished.error)
                self._note(status.of(finished.error))
            for summary in finished.summaries:
                self._note(status.LIMIT_HIT if summary.limit_hit else status.DONE)
                yield summary

    def _note(self, code: int) -> None:
        if code and self.status != status.BAD_INPUT:
            self.status = code


def _write(
    summaries: Iterator[Summary], errors: list[BddftaError], form: str, blocks: Blocks, out: TextIO
) -> None:
    if form == "json":
        from bddfta.report.json_writer import write_json
        from bddfta.report.records import error_record, result_record

        # `errors` fills as the results are written, and is read only after them.
        write_json(
            {"results": map(result_record, summaries), "errors": map(error_record, errors)}, out
        )
    elif form == "csv":
        from bddfta.report.csv_writer import write_csv

        write_csv(summaries, out)
    else:
        write_text(chain.from_iterable(map(blocks, summaries)), out)
