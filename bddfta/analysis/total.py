"""What each sequence adds to a total, and whether the sequences may be added at all."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

from bddfta.analysis.problem import Problem
from bddfta.display import Recorded
from bddfta.engine.simulation import RandomStates
from bddfta.model.scenarios import Sequence

_ROUNDING = 1e-9
_Start = tuple[str | None, str | None]  # an initiator and a phase


@dataclass(frozen=True)
class Contribution(Recorded):
    """One sequence's part in a total.

    Attributes
    ----------
    name : str
        The sequence.
    label, initiating_event, phase : str or None
        As in `Result`.
    path : tuple of str
        Its branches. A success is written "/NAME".
    end_states : tuple of str
        What it leads to.
    probability : float or None
        Given its initiator. None if it is not known exactly.
    annual_frequency : float or None
        Per year; None without an initiator's frequency.
    amount : float or None
        What it adds: the annual frequency, or else the probability, times its phase's share of
        time.
    share : float or None
        Of the total.
    """

    name: str
    label: str | None
    initiating_event: str | None
    phase: str | None
    path: tuple[str, ...]
    end_states: tuple[str, ...]
    probability: float | None
    annual_frequency: float | None
    amount: float | None
    share: float | None = None


def weight_of(problem: Problem) -> float:
    """What its probability is multiplied by in a total."""
    frequency = problem.initiator_frequency
    return (1.0 if frequency is None else frequency) * problem.study.time_fraction


def sum_of(amounts: Iterable[float | None]) -> float | None:
    """None if any is unknown."""
    listed = list(amounts)
    return None if None in listed else math.fsum(each or 0.0 for each in listed)


def ranked(parts: list[Contribution]) -> list[Contribution]:
    """With their shares, the largest first."""
    whole = sum_of(each.amount for each in parts)
    shared = [replace(p, share=(p.amount or 0.0) / whole) for p in parts] if whole else parts
    return sorted(shared, key=lambda each: -(math.inf if each.amount is None else each.amount))


def add_up_past_one(parts: Iterable[Contribution]) -> bool:
    """Whether the probabilities of some initiator's sequences prove that they overlap."""
    sums = defaultdict[_Start, float](float)
    for part in parts:
        sums[part.initiating_event, part.phase] += part.probability or 0.0
    return any(each > 1 + _ROUNDING for each in sums.values())


def subtotals(
    parts: Iterable[Contribution], groups_of: Callable[[Contribution], Iterable[str | None]]
) -> dict[str, float]:
    """The amounts added up by initiator, end state or the like, the largest first."""
    amounts = defaultdict(list)
    for part in parts:
        for group in filter(None, groups_of(part)):
            amounts[group].append(part.amount or 0.0)
    sums = {group: math.fsum(each) for group, each in amounts.items()}
    return dict(sorted(sums.items(), key=lambda item: -item[1]))


class Overlaps:
    """Looks for sequences of one initiator that can occur together. It may miss rare ones."""

    def __init__(self) -> None:
        self._states = RandomStates()
        self._seen: defaultdict[object, dict[str, int]] = defaultdict(dict)
        self._sums: defaultdict[_Start, float] = defaultdict(float)
        self._added: set[tuple[_Start, str]] = set()
        self._pair: tuple[_Start, str, str] | None = None

    def add(self, problem: Problem, probability: float | None) -> None:
        start = (problem.initiating_event, problem.phase)
        if (start, problem.name) in self._added:  # a report may repeat a result
            return
        self._added.add((start, problem.name))
        self._sums[start] += probability or 0.0
        # Split fractions are alternatives, which their events do not show.
        if self._pair or (isinstance(problem.top, Sequence) and problem.top.own_events):
            return
        holds = self._states.where_true(problem.folded.graph, problem.folded.root)
        other = next((name for name, each in self._seen[start].items() if each & holds), None)
        self._pair = None if other is None else (start, other, problem.name)
        self._seen[start][problem.name] = holds

    def doubts(self) -> Iterator[str]:
        twice = "so the total counts some outcomes more than once"
        start, largest = max(
            self._sums.items(), key=lambda item: item[1], default=((None, None), 0)
        )
        if largest > 1 + _ROUNDING:
            yield f"{self._sum_text(start)}, {twice}"
        elif self._pair:
            start, first, second = self._pair
            yield f"{first} and {second} can occur together, {twice}; {self._sum_text(start)}"

    def _sum_text(self, start: _Start) -> str:
        of_whom = f" of {start[0]}" if start[0] else ""
        return (
            f"the probabilities of the chosen sequences{of_whom} add up to {self._sums[start]:.4g}"
        )
