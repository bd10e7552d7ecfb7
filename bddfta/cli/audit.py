"""`bddfta audit`."""

from __future__ import annotations

import argparse
from dataclasses import asdict
from itertools import chain

from bddfta.auditing.audits import Examination
from bddfta.cli import status
from bddfta.cli.console import progress
from bddfta.cli.model_options import add_model_arguments, source_of
from bddfta.cli.output import add_output_arguments, refuse_overwriting, write_report
from bddfta.engine.budget import Budget
from bddfta.report.audits import audit_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    add = parser.add_argument_group("claims").add_argument
    add("--report", metavar="FILE", help="an Open-PSA report, as SCRAM writes it")
    add("--products-file", metavar="FILE", help="a list of cut sets: text, CSV or xlsx")
    add("--probability", metavar="X", help="with all the digits that the tool gave")
    add("--count", metavar="N", help="how many products the tool found")
    add("--fold-certain", action="store_true", help="the tool drops events of probability 0 or 1")
    add_output_arguments(parser, ("text", "json"))


def run(arguments: argparse.Namespace) -> int:
    model, budget = source_of(arguments).read(), Budget()
    budget.on_progress = progress.show
    claims = {
        key: getattr(arguments, key) for key in ("report", "products_file", "probability", "count")
    }
    refuse_overwriting(
        arguments.output, [*model._files, arguments.report or "", arguments.products_file or ""]
    )
    examination = Examination(
        model,
        budget,
        tuple(arguments.top),
        arguments.mission_time,
        arguments.fold_certain,
        arguments.encoding,
    )
    audits = examination.audits(**claims)
    write_report(
        arguments, chain.from_iterable(map(audit_report, audits)), {"results": map(asdict, audits)}
    )
    return status.DISAGREES if any(each.verdict == "disagrees" for each in audits) else status.DONE
