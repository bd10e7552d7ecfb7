"""Room for the recursion of diagram operations, which goes as deep as there are variables."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from contextvars import copy_context
from typing import TypeVar

from bddfta.engine.budget import Budget

T = TypeVar("T")
_FRAMES_PER_VARIABLE = 8
_BYTES_PER_VARIABLE = 2048
_VARIABLES_ON_ANY_STACK = 200
_MEBIBYTE = 2**20
_lock = threading.Lock()


def with_stack_for(variables: int, budget: Budget, compute: Callable[[], T]) -> T:
    """Run `compute` where it can recurse over so many variables, in Python or in C."""
    with _lock:
        # Never lowered again: another thread may be deep in an analysis of its own.
        frames = 1000 + _FRAMES_PER_VARIABLE * variables
        if variables > 20 and sys.getrecursionlimit() < frames:
            sys.setrecursionlimit(frames)
    if variables <= _VARIABLES_ON_ANY_STACK:
        return compute()

    values: list[T] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def work() -> None:
        try:
            values.append(compute())
        except BaseException as error:
            errors.append(error)
        done.set()

    with _lock:
        size = (16 + variables * _BYTES_PER_VARIABLE // _MEBIBYTE) * _MEBIBYTE
        usual = threading.stack_size(size)
        try:
            threading.Thread(target=copy_context().run, args=(work,), daemon=True).start()
        except RuntimeError:  # no room for the stack
            raise MemoryError from None
        finally:
            threading.stack_size(usual)
    try:
        while not done.wait(0.1):
            pass
    except KeyboardInterrupt:
        budget.cancelled = True
        done.wait()
        budget.cancelled = False
        raise
    if errors:
        raise errors.pop()
    return values[0]
