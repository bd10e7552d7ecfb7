"""Limits on work, time and memory, which all long computations check as they go."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from bddfta.engine import memory
from bddfta.engine.installation import tell_if_slow
from bddfta.errors import LimitError
from bddfta.model import quantities

T = TypeVar("T")
# Steps allowed for what the user did not ask for by name: some seconds in compiled code.
WORK_BUDGET = 30_000_000
_STEPS_OF_A_LARGE_MODEL = 20_000
_SECONDS_BETWEEN_LOOKS = 0.01
_FIRST_LOOK = 0.5  # a small model is done before its memory is ever measured
_SMALL_ALLOCATION = 2**22
_HEADROOM = 0.9  # for what is allocated between two looks


class WorkLimitError(LimitError):
    """A computation took more steps than it was allowed."""


class Budget:
    """Steps of work are counted, because unlike time they are the same on every run.

    The clock runs only inside `working_on`, so a result that waits in a notebook does not age.
    """

    def __init__(
        self, time_limit: float | str | None = None, memory_limit: int | str | None = None
    ) -> None:
        self.time_limit = (
            math.inf if time_limit is None else quantities.seconds(time_limit, "the time limit")
        )
        self._memory_limit = (
            None if memory_limit is None else quantities.size(memory_limit, "the memory limit")
        )
        self.spent = 0
        self.cancelled = False
        self.phase_seconds: dict[str, float] = {}
        self.on_progress: Callable[[str], None] | None = None
        self._phase = ""
        self._ceiling = math.inf
        self._seconds_allowed, self._seconds_used = self.time_limit, 0.0
        self._running_since: float | None = None
        self._next_look = time.monotonic() + (_FIRST_LOOK if memory_limit is None else 0)

    @property
    def memory_limit(self) -> int:
        """Of the whole process, in bytes."""
        return self._memory_limit or memory.default_limit()

    @property
    def steps_left(self) -> float:
        return self._ceiling - self.spent

    @property
    def seconds_used(self) -> float:
        since = self._running_since
        return self._seconds_used + (0 if since is None else time.monotonic() - since)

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
        now, since = time.monotonic(), self._running_since
        if since is not None and self._seconds_used + now - since > self._seconds_allowed:
            raise LimitError(f"the time limit of {self.time_limit:g} s was reached")
        if now >= self._next_look:
            self._next_look = now + _SECONDS_BETWEEN_LOOKS
            self._require_room(0)
            if self.on_progress:
                self.on_progress(self._phase)

    def reserve(self, size: int) -> None:
        """Announce an allocation of so many bytes."""
        if size > _SMALL_ALLOCATION:
            self._require_room(size)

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
    def with_share_of_time(self, share: float) -> Iterator[None]:
        """Reach the time limit early, and so keep the rest of it for something else."""
        outer, used = self._seconds_allowed, self.seconds_used
        self._seconds_allowed = used + share * (outer - used)
        try:
            yield
        finally:
            self._seconds_allowed = outer

    @contextmanager
    def working_on(self, phase: str) -> Iterator[None]:
        """Run the clock, name the work for the progress line, and book its time."""
        outer, self._phase = self._phase, phase
        start = time.monotonic()
        if not outer:
            self._running_since = start
        try:
            yield
        finally:
            seconds = time.monotonic() - start
            self.phase_seconds[phase] = self.phase_seconds.get(phase, 0.0) + seconds
            if outer:
                self.phase_seconds[outer] = self.phase_seconds.get(outer, 0.0) - seconds
            else:
                self._seconds_used, self._running_since = self._seconds_used + seconds, None
            self._phase = outer

    def _require_room(self, size: int) -> None:
        room = _HEADROOM * self.memory_limit - size
        if memory.in_use() > room:
            memory.give_back()
            if memory.in_use() > room:
                raise LimitError(
                    f"the memory limit of {self.memory_limit / 1e6:,.0f} MB was reached"
                )
