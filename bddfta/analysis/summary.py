"""What one run asks of a result, and the plain record of the answers that reports are made from."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from bddfta.analysis.coherence import Coherence
from bddfta.analysis.estimates import ESTIMATES
from bddfta.analysis.family import Family
from bddfta.analysis.importance import Importance, occurrences
from bddfta.analysis.inclusion_exclusion import InclusionExclusion
from bddfta.analysis.product import Product
from bddfta.analysis.result import Result
from bddfta.errors import LimitError, some, warn

if TYPE_CHECKING:
    from bddfta.analysis.comparison import Comparison
    from bddfta.analysis.curve import Curve
    from bddfta.analysis.sampling import Sample
    from bddfta.model.common_cause import CommonCauseGroup

T = TypeVar("T")
_LONGEST_SORTED_LIST = 10_000
# What may be spent on `monotone` where no products are wanted.
_STEPS_IN_PASSING = 100_000
_GATES_IN_PASSING = 100
_OVER_BUDGET = "it exceeds the work budget"


@dataclass(frozen=True)
class Request:
    families: tuple[str, ...] | None = None  # None leaves the choice to the tree
    max_order: int | None = None
    cutoff: float | None = None
    limit: int | None = 20  # None lists all
    importance: bool = False
    gates: bool = False
    compare: bool = False
    terms: int | None = None  # of inclusion-exclusion
    fold_certain: bool = False
    illustrated: bool = False  # adds the comparison and importance, as far as the budget goes
    curve_points: int | None = None
    trials: int | None = None
    seed: int = 0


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
        return islice(self.family, min(self.length, sys.maxsize))


@dataclass(frozen=True)
class FamilySummary:
    count: int
    by_order: dict[int, int]
    truncated: bool
    max_order: int | None
    cutoff: float | None
    estimates: dict[str, float | None]
    frequency: float | None
    inclusion_exclusion: InclusionExclusion | None
    listed: int
    products: Iterable[Product]


@dataclass
class Summary:
    source: str | None
    name: str
    kind: str
    label: str | None
    mission_time: float
    initiating_event: str | None
    alignment: str | None
    phase: str | None
    probability: float | None = None
    frequency: float | None = None
    monotone: bool | None = None
    families: dict[str, FamilySummary] = field(default_factory=dict)
    importance: dict[str, Importance] | None = None
    gates: dict[str, float] | None = None
    coherence: Coherence | None = None
    comparison: Comparison | None = None
    curve: Curve | None = None
    sample: Sample | None = None
    labels: dict[str, str] = field(default_factory=dict)
    skipped: list[Skipped] = field(default_factory=list)
    limit_hit: bool = False
    drawing: list[Any] = field(default_factory=list)  # blocks of the report
    # What only the Open-PSA report needs.
    event_count: int = 0
    occurrences: dict[str, int] = field(default_factory=dict)
    common_causes: tuple[CommonCauseGroup, ...] = ()

    @classmethod
    def of(cls, result: Result) -> Summary:
        """With what names the result, and no answer yet."""
        return cls(
            result.source,
            result.name,
            result.kind,
            result.label,
            result.mission_time,
            result.initiating_event,
            result.alignment,
            result.phase,
            labels=result._study.labels,
            common_causes=result._study.original._groups,
        )


def summarize(result: Result, request: Request) -> Summary:
    return _Gathering(result, request).run()


class _Gathering:
    def __init__(self, result: Result, request: Request) -> None:
        self._result, self._request = result, request
        self._summary = Summary.of(result)

    def run(self) -> Summary:
        result, request, summary = self._result, self._request, self._summary
        summary.probability = result.probability
        if summary.probability is None:
            self._tell_of_missing_probabilities()
        summary.frequency = result.frequency
        if request.curve_points is not None:
            summary.curve = result.curve(request.curve_points)
        if request.trials is not None:
            summary.sample = result.sample(request.trials, request.seed)
        summary.monotone = self._monotone()
        for name in self._comparable_families() if request.compare else self._chosen_families():
            summary.families[name] = self._summarize_family(name)
        if request.importance:
            summary.importance = dict(result.importance)
            if any(each.fussell_vesely for each in summary.importance.values()):
                summary.occurrences = occurrences(result.cut_sets)
        if request.illustrated and (summary.families or result.kind == "gate"):
            self._illustrate()
        if request.gates:
            summary.gates = dict(result.gates)
        return summary

    def _illustrate(self) -> None:
        result, request, summary = self._result, self._request, self._summary
        if summary.comparison is None:
            summary.comparison = result.compare(max_order=request.max_order, cutoff=request.cutoff)
        if summary.importance is None and not result._study.lacking_figures(
            result._structure.written_events
        ):
            summary.importance = self._within_budget(
                "importance", "--importance", lambda: dict(result.importance)
            )

    def _monotone(self) -> bool | None:
        """Decided with the certain events in place, which may take far more work."""
        result, request = self._result, self._request
        study = result._study
        if not study.certain or request.fold_certain or request.families or request.compare:
            return result.monotone
        if not result._folded.monotone:
            return False
        if result.kind == "gate" and request.families is None:
            return self._within_budget("monotone", _flag_for("cut_sets"), lambda: result.monotone)
        if result.kind == "sequence" and len(study.model.gates) > _GATES_IN_PASSING:
            return None
        return study.budget.attempt(_STEPS_IN_PASSING, lambda: result.monotone)

    def _chosen_families(self) -> Iterator[str]:
        if self._request.families is not None or self._result.kind == "sequence":
            yield from self._request.families or ()
            return
        if self._summary.monotone is None:
            self._summary.skipped.append(Skipped("cut_sets", _OVER_BUDGET, _flag_for("cut_sets")))
            return
        for name in ("cut_sets",) if self._summary.monotone else ("cut_sets", "prime_implicants"):
            count = partial(getattr, self._family(name), "count")
            if self._within_budget(name, _flag_for(name), count) is not None:
                yield name

    def _comparable_families(self) -> Iterator[str]:
        result, request, summary = self._result, self._request, self._summary
        summary.coherence = self._within_budget("coherence", None, lambda: result.coherence)
        summary.comparison = result.compare(max_order=request.max_order, cutoff=request.cutoff)
        if summary.comparison.differences is None:
            summary.skipped.append(Skipped("differences", _OVER_BUDGET))
        for name, row in summary.comparison.families.items():
            if row is None:
                summary.skipped.append(Skipped(name, _OVER_BUDGET, f"analyze {_flag_for(name)}"))
                continue
            if None in row.figures.values():
                summary.skipped.append(Skipped(f"{name}.union", _OVER_BUDGET))
            yield name

    def _family(self, name: str) -> Family:
        return self._result._family(name, self._request.max_order, self._request.cutoff)

    def _summarize_family(self, name: str) -> FamilySummary:
        family, limit, comparison = (
            self._family(name),
            self._request.limit,
            self._summary.comparison,
        )
        estimates = {estimate: getattr(family.estimates, estimate) for estimate in ESTIMATES[1:]}
        if comparison and (row := comparison.families[name]):
            union = row.figures.get("union")
            estimates = {"union": union.value if union else None, **estimates}
        self._summary.event_count = len(family._structure.events)
        listed = family.count if limit is None else min(family.count, limit)
        return FamilySummary(
            count=family.count,
            by_order=family.by_order,
            truncated=family.truncated,
            max_order=family.max_order,
            cutoff=family.cutoff,
            estimates=estimates,
            frequency=family.frequency,
            inclusion_exclusion=self._series(family),
            listed=listed,
            products=family.top(listed)
            if listed <= _LONGEST_SORTED_LIST
            else LongList(family, listed),
        )

    def _series(self, family: Family) -> InclusionExclusion | None:
        if self._request.terms is None:
            return None
        try:
            return family.inclusion_exclusion(self._request.terms)
        except LimitError as error:
            self._summary.skipped.append(Skipped(f"{family.name}.inclusion_exclusion", str(error)))
            self._summary.limit_hit = True
            return None

    def _within_budget(self, what: str, flag: str | None, compute: Callable[[], T]) -> T | None:
        value = self._result._study.budget.if_affordable(compute)
        if value is None:
            self._summary.skipped.append(Skipped(what, _OVER_BUDGET, flag))
        return value

    def _tell_of_missing_probabilities(self) -> None:
        study = self._result._study
        if study.likelihoods:
            lacking = study.lacking_figures(self._result._folded.written_events)
            warn(f"{self._result.name!r} has no probability, as none is given for {some(lacking)}")


def _flag_for(family: str) -> str:
    return f"--products {family.replace('_', '-')}"
