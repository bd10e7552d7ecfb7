"""What one run asks of a result, and the plain record of the answers that reports are made from."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import TypeVar

from bddfta.analysis.family import Family
from bddfta.analysis.product import Product
from bddfta.analysis.result import Result
from bddfta.errors import some, warn

T = TypeVar("T")
# Steps of work for what the user did not ask for by name: some seconds in compiled code.
WORK_BUDGET = 30_000_000
_LONGEST_SORTED_LIST = 10_000


@dataclass(frozen=True)
class Request:
    families: tuple[str, ...] | None = None  # None leaves the choice to the tree
    max_order: int | None = None
    cutoff: float | None = None
    limit: int | None = 20  # None lists all


@dataclass(frozen=True)
class Skipped:
    what: str
    reason: str
    flag: str | None = None


@dataclass(frozen=True)
class LongList:
    """Products that are made as they are written out, because there are too many to hold."""

    family: Family
    length: int

    def __iter__(self) -> Iterator[Product]:
        return self.cut(self.family)

    def cut(self, rows: Iterable[T]) -> Iterator[T]:
        return islice(rows, min(self.length, sys.maxsize))


@dataclass(frozen=True)
class FamilySummary:
    count: int
    by_order: dict[int, int]
    truncated: bool
    max_order: int | None
    cutoff: float | None
    listed: int
    products: Iterable[Product]


@dataclass
class Summary:
    source: str | None
    name: str
    kind: str
    label: str | None
    mission_time: float
    probability: float | None = None
    frequency: float | None = None
    monotone: bool | None = None
    families: dict[str, FamilySummary] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)


def summarize(result: Result, request: Request) -> Summary:
    return _Gathering(result, request).run()


class _Gathering:
    def __init__(self, result: Result, request: Request) -> None:
        self._result, self._request = result, request
        model = result._study.model
        top = model.elements.get(result.name)
        self._summary = Summary(
            result.source,
            result.name,
            result.kind,
            None if top is None else top.label,
            result.mission_time,
        )
        self._summary.labels = {n: e.label for n, e in model.elements.items() if e.label}

    def run(self) -> Summary:
        result, summary = self._result, self._summary
        summary.probability = result.probability
        if summary.probability is None:
            self._tell_of_missing_probabilities()
        summary.monotone = result.monotone
        names = self._request.families
        if names is None:
            names = ("cut_sets",) if summary.monotone else ("cut_sets", "prime_implicants")
        for name in names:
            self._add_family(name)
        return summary

    def _add_family(self, name: str) -> None:
        request = self._request
        family: Family = getattr(self._result, name).limit(request.max_order, request.cutoff)
        if request.families is None:
            flag = f"--products {name.replace('_', '-')}"
            if self._within_budget(name, flag, lambda: family.count) is None:
                return
        listed = family.count if request.limit is None else min(family.count, request.limit)
        self._summary.families[name] = FamilySummary(
            count=family.count,
            by_order=family.by_order,
            truncated=family.truncated,
            max_order=family.max_order,
            cutoff=family.cutoff,
            listed=listed,
            products=family.top(listed)
            if listed <= _LONGEST_SORTED_LIST
            else LongList(family, listed),
        )

    def _within_budget(self, what: str, flag: str | None, compute: Callable[[], T]) -> T | None:
        value = self._result._study.budget.attempt(WORK_BUDGET, compute)
        if value is None:
            self._summary.skipped.append(Skipped(what, "it exceeds the work budget", flag))
        return value

    def _tell_of_missing_probabilities(self) -> None:
        study = self._result._study
        if study.likelihoods:
            lacking = study.lacking_figures(self._result._structure.written_events)
            warn(f"{self._result.name!r} has no probability, as none is given for {some(lacking)}")
