"""Limits on work, time and memory, which all long computations check as they go."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from bddfta.engine.installation import tell_if_slow
from bddfta.errors import LimitError

T = TypeVar("T")
# Steps allowed for what the user did not ask for by name: some seconds in compiled code.
WORK_BUDGET = 30_000_000
_SECONDS_BETWEEN_LOOKS = 0.02
_FIRST_LOOK = 0.25
_STEPS_OF_A_LARGE_MODEL = 20_000


class WorkLimitError(LimitError):
    """A computation took more steps than it was allowed."""


class Budget:
    """Counts steps of work, which unlike time is the same on every run and machine."""

    def __init__(self) -> None:
        self.spent = 0
        self.cancelled = False
        self.phase = ""
        self.phase_seconds: dict[str, float] = {}
        self.on_progress: Callable[[str], None] | None = None
        self._ceiling = math.inf
        self._next_look = time.monotonic() + _FIRST_LOOK

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self._ceiling:
            raise WorkLimitError("it takes more work than the budget allows")
        if self.spent > _STEPS_OF_A_LARGE_MODEL:
            tell_if_slow()
        self.check()

    def check(self) -> None:
        """Raise if the run must end now."""
        if self.cancelled:
            raise KeyboardInterrupt
        now = time.monotonic()
        if now >= self._next_look:
            self._next_look = now + _SECONDS_BETWEEN_LOOKS
            if self.on_progress:
                self.on_progress(self.phase)

    def reserve(self, size: int) -> None:
        """Announce an allocation of so many bytes."""

    @property
    def steps_left(self) -> float:
        return self._ceiling - self.spent

    def attempt(self, steps: float, compute: Callable[[], T]) -> T | None:
        """The value, or None if it takes more than so many steps."""
        outer = self._ceiling
        self._ceiling = min(outer, self.spent + steps)
        try:
            return compute()
        except WorkLimitError:
            if self.spent > outer:
                raise
            return None
        finally:
            self._ceiling = outer

    def if_affordable(self, compute: Callable[[], T]) -> T | None:
        return self.attempt(WORK_BUDGET, compute)

    @contextmanager
    def working_on(self, phase: str) -> Iterator[None]:
        """Name the work for the progress display, and book its time apart from outer phases."""
        outer, self.phase = self.phase, phase
        start = time.monotonic()
        try:
            yield
        finally:
            seconds = time.monotonic() - start
            self.phase_seconds[phase] = self.phase_seconds.get(phase, 0.0) + seconds
            if outer:
                self.phase_seconds[outer] = self.phase_seconds.get(outer, 0.0) - seconds
            self.phase = outer
