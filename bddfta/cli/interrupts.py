"""Ctrl-C. Python would act on it only after CUDD's garbage collection, and then free every node.

On a large diagram each takes seconds, so where the compiled handler is there it ends the process.
"""

from __future__ import annotations

import os
import signal
from types import ModuleType

from bddfta.cli import status

_handler: ModuleType | None = None


def end_at_once() -> None:
    global _handler
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        return  # such as in a background job, which is meant to ignore it
    try:
        from bddfta.engine.kernels import interrupt
    except ImportError:
        return
    _handler = interrupt
    interrupt.end_on_interrupt(status.INTERRUPTED)


def unwind_first() -> None:
    """Go back to KeyboardInterrupt, as there are going to be child processes to stop."""
    if _handler:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def remove_on_interrupt(path: str) -> None:
    if _handler:
        _handler.remove_on_interrupt(os.fsencode(path))
