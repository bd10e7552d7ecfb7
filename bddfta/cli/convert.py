"""`bddfta convert`."""

from __future__ import annotations

import argparse
from dataclasses import replace

from bddfta.cli import status
from bddfta.cli.model_options import add_model_arguments, source_of
from bddfta.cli.output import add_output_arguments, chosen_format, opened
from bddfta.formats.writing.conversion import WRITERS, model_text, with_tops
from bddfta.model import quantities


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    add_output_arguments(parser, tuple(WRITERS))


def run(arguments: argparse.Namespace) -> int:
    model = source_of(arguments).read()
    if arguments.top:
        model = with_tops(model, arguments.top)
    if arguments.mission_time is not None:
        model = replace(
            model, mission_time=quantities.hours(arguments.mission_time, "the mission time")
        )
    text = model_text(model, chosen_format(arguments))
    with opened(arguments.output, model._files) as out:
        out.write(text)
    return status.DONE
