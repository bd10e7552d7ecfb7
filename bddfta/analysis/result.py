"""The answers for one top event, each computed on first use."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING

from bddfta.analysis.coherence import Coherence, coherence
from bddfta.analysis.family import Family
from bddfta.analysis.gates import gate_probabilities
from bddfta.analysis.importance import Importance, exact_frequency, importance
from bddfta.analysis.study import Study
from bddfta.engine.structure import Structure
from bddfta.model.formula import Formula

if TYPE_CHECKING:
    from bddfta.analysis.comparison import Comparison
    from bddfta.analysis.symbolic import Symbolic


class Result:
    """What `bddfta.analyze` returns."""

    def __init__(self, name: str, formula: Formula, study: Study) -> None:
        self._name, self._formula, self._study = name, formula, study
        self._limited: dict[tuple[str, int | None, float | None], Family] = {}

    @property
    def name(self) -> str:
        return self._name

    @property
    def kind(self) -> str:
        return "gate"

    @property
    def source(self) -> str | None:
        """The files that the model came from."""
        return self._study.model.source

    @property
    def mission_time(self) -> float:
        """In hours."""
        return self._study.mission_time

    @cached_property
    def probability(self) -> float | None:
        """The exact probability of the top event; None if an event has no probability."""
        return self._study.probability(self._structure.diagram) if self._quantified else None

    @cached_property
    def frequency(self) -> float | None:
        """The exact frequency of the top event, per hour; None if no event has one."""
        return exact_frequency(self._structure, self._study) if self._quantified else None

    @property
    def monotone(self) -> bool:
        """Whether no repair can ever cause the top event."""
        return self._structure.monotone

    @cached_property
    def cut_sets(self) -> Family:
        """The minimal sets of failures that cause the top with all else working."""
        return Family("cut_sets", self._structure, self._study)

    @cached_property
    def prime_implicants(self) -> Family:
        """The minimal products of failed and working events that force the top."""
        return Family("prime_implicants", self._structure, self._study)

    @cached_property
    def boolean_products(self) -> Family:
        """The tree as written, multiplied out and absorbed, without consensus."""
        return Family("boolean_products", self._structure, self._study)

    @cached_property
    def negations_ignored(self) -> Family:
        """The cut sets of the tree in which every negated event is taken as certain."""
        return Family("negations_ignored", self._structure, self._study)

    @cached_property
    def importance(self) -> Mapping[str, Importance]:
        """The six measures for each event, the most critical event first."""
        self._study.require_figures(self._structure.written_events, "importance")
        return MappingProxyType(importance(self._structure, self._study, self.cut_sets))

    @cached_property
    def coherence(self) -> Coherence:
        """The three conditions of coherence, with the events that break them."""
        model = self._study.model
        events = [name for name in model._names_under(self._formula) if name in model.events]
        return coherence(self._structure, events)

    @cached_property
    def gates(self) -> Mapping[str, float]:
        """The exact probability of each gate under the top, the top first."""
        return MappingProxyType(gate_probabilities(self._formula, self._study))

    def compare(self, *, max_order: int | None = None, cutoff: float | None = None) -> Comparison:
        """Every family with every estimate, held against the exact probability."""
        from bddfta.analysis.comparison import compare

        return compare(self, max_order, cutoff)

    def symbolic(self) -> Symbolic:
        """The results as sympy expressions, for small trees."""
        from bddfta.analysis.symbolic import Symbolic

        return Symbolic(self)

    def __repr__(self) -> str:
        return f"<Result for {self._name!r}>"

    def _family(self, name: str, max_order: int | None, cutoff: float | None) -> Family:
        """A family under limits; the same object each time, so that its work is done once."""
        key = (name, max_order, cutoff)
        if key not in self._limited:
            self._limited[key] = getattr(self, name).limit(max_order, cutoff)
        return self._limited[key]

    @cached_property
    def _structure(self) -> Structure:
        return self._study.structure(self._formula)

    @property
    def _quantified(self) -> bool:
        return not self._study.lacking_figures(self._structure.written_events)
