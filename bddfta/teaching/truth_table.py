"""A tree's value in every state. A set of states is an integer, with bit s for state number s."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from bddfta.engine.simulation import holds_in
from bddfta.engine.structure import Structure
from bddfta.teaching.terms import Term


@dataclass(frozen=True)
class StateStep:
    """A row of the truth table.

    Attributes
    ----------
    number : int
        In binary it has a digit for each event of the order, 1 for failed.
    failed : tuple of str
        The events that are failed; the others are working.
    top : bool
        Whether the top event occurs.
    probability : float or None
        Of the state; None if an event has none.
    added_by_cut_sets : bool
        Whether a minimal cut set is failed in it, although the top event does not occur.
    """

    number: int
    failed: tuple[str, ...]
    top: bool
    probability: float | None
    added_by_cut_sets: bool


class States:
    """The first event is the highest binary digit of a state's number."""

    def __init__(self, events: Sequence[str]) -> None:
        self.events = events
        self.all: int = (1 << 2 ** len(events)) - 1
        self.digit: dict[str, int] = {name: 2**at for at, name in enumerate(reversed(events))}
        self.failing = {name: self.all // ((1 << d) + 1) << d for name, d in self.digit.items()}

    def of_term(self, term: Term) -> int:
        states = self.all
        for literal in term:
            states &= self.failing[literal.name] ^ (self.all if literal.negated else 0)
        return states

    def of_top(self, structure: Structure) -> int:
        return holds_in(structure.graph, structure.root, self.failing, self.all)

    def with_more_failures(self, states: int) -> int:
        for name, digit in self.digit.items():
            states |= (states & ~self.failing[name]) << digit
        return states

    def failed_in(self, number: int) -> tuple[str, ...]:
        return tuple(name for name in self.events if number & self.digit[name])


def numbers_in(states: int) -> tuple[int, ...]:
    return tuple(number for number in range(states.bit_length()) if states >> number & 1)


def truth_table(
    states: States, top: int, weights: Mapping[str, tuple[float, float]] | None
) -> Iterator[StateStep]:
    added = states.with_more_failures(top) & ~top
    for number in range(2 ** len(states.events)):
        failed, probability = states.failed_in(number), None
        if weights is not None:
            probability = float(math.prod(weights[e][e not in failed] for e in states.events))
        yield StateStep(
            number, failed, bool(top >> number & 1), probability, bool(added >> number & 1)
        )
