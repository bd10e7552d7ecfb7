"""The flags that spread many models over processes."""

from __future__ import annotations

import argparse
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from bddfta.cli.product_options import whole_number
from bddfta.errors import InputError

if TYPE_CHECKING:
    from concurrent.futures import Executor


def add_worker_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("many models").add_argument
    add("--each", action="store_true", help="take each file as a model of its own")
    add(
        "--jobs",
        type=whole_number,
        default=1,
        metavar="N",
        help="processes; 0 is one for each core",
    )


@contextmanager
def executor_for(arguments: argparse.Namespace) -> Iterator[Executor | None]:
    if arguments.jobs == 1:
        yield None
        return
    if not arguments.each:
        raise InputError("--jobs spreads models over processes, so it needs --each")
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import active_children

    count = min(arguments.jobs or os.cpu_count() or 1, max(1, len(arguments.files)))
    with ProcessPoolExecutor(count, initializer=_leave_interrupts_to_the_parent) as executor:
        try:
            yield executor
        except BaseException:
            for worker in active_children():
                worker.kill()
            raise


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
