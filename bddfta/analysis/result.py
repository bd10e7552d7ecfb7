"""The answers for one top event, each computed on first use."""

from __future__ import annotations

from functools import cached_property

from bddfta.analysis.family import Family
from bddfta.analysis.study import Study
from bddfta.engine.structure import Structure
from bddfta.model.formula import Formula


class Result:
    """What `bddfta.analyze` returns."""

    def __init__(self, name: str, formula: Formula, study: Study) -> None:
        self._name, self._formula, self._study = name, formula, study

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
        structure = self._structure
        if self._study.lacking_figures(structure.written_events):
            return None
        diagram = structure.diagram
        return diagram.chances(self._study.weights(diagram.names))[diagram.root]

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

    def __repr__(self) -> str:
        return f"<Result for {self._name!r}>"

    @cached_property
    def _structure(self) -> Structure:
        return self._study.structure(self._formula)
