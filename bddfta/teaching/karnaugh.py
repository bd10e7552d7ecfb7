"""The loops of a Karnaugh map, and where each state stands on it (M. Karnaugh, 1953)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from bddfta.teaching.consensus import consensus_of
from bddfta.teaching.terms import Row, Term, row_of
from bddfta.teaching.truth_table import States, numbers_in

_EVENTS_ON_A_GRID = 4


@dataclass(frozen=True)
class LoopStep:
    """A prime implicant on the map.

    Attributes
    ----------
    row : tuple of str
        Its literals, such as ("A", "~B").
    states : tuple of int
        The numbers of the states inside the loop.
    consensus_of : pair of rows, or None
        If the shortest sum does without it, two other loops whose consensus it is.
    """

    row: Row
    states: tuple[int, ...]
    consensus_of: tuple[Row, Row] | None


class Axis(NamedTuple):
    """Some events, and their values in an order in which neighbours differ in one."""

    events: Sequence[str]

    @property
    def codes(self) -> list[str]:
        width = len(self.events)
        return [f"{n ^ n >> 1 | 1 << width:b}"[1:] for n in range(2**width)]


class Grids(NamedTuple):
    """Past four events there is a grid for each state of the first one or two."""

    grids: Axis
    rows: Axis
    columns: Axis

    @classmethod
    def of(cls, order: Sequence[str]) -> Grids:
        first = max(0, len(order) - _EVENTS_ON_A_GRID)
        second = (first + len(order)) // 2
        return cls(Axis(order[:first]), Axis(order[first:second]), Axis(order[second:]))

    def numbers(self, grid: str) -> list[list[int]]:
        """The states in the grid with that code, row by row."""
        columns = self.columns.codes
        return [[int("0" + grid + row + each, 2) for each in columns] for row in self.rows.codes]


def loops(states: States, primes: Sequence[Term], cover: Sequence[Term]) -> Iterator[LoopStep]:
    """A prime that the `cover` needs is no consensus term, even if two others would give it."""
    parents: dict[frozenset[object], tuple[Row, Row]] = {}
    pairs = sorted(combinations(primes, 2), key=lambda pair: -sum(each in cover for each in pair))
    for first, second in pairs:
        if found := consensus_of(first, second):
            parents.setdefault(frozenset(found[1]), (row_of(first), row_of(second)))
    for term in primes:
        bridged = None if term in cover else parents.get(frozenset(term))
        yield LoopStep(row_of(term), numbers_in(states.of_term(term)), bridged)
