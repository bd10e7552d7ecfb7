"""What the tops of one model share: the graphs, the events' figures and the budget."""

from __future__ import annotations

from array import array
from collections.abc import Iterable

from bddfta.engine.budget import Budget
from bddfta.engine.graph import Graph
from bddfta.engine.kernels.diagram import Diagram
from bddfta.engine.lowering import Lowering
from bddfta.engine.structure import Structure
from bddfta.errors import InputError, some
from bddfta.model.failure import Likelihood
from bddfta.model.formula import Formula
from bddfta.model.model import Model

_UNKNOWN = Likelihood(1.0, 1.0)  # with it products rank by their order alone


class Study:
    def __init__(self, model: Model, mission_time: float, budget: Budget) -> None:
        self.model, self.mission_time, self.budget = model, mission_time, budget
        self.likelihoods: dict[str, Likelihood] = {
            name: event.model.likelihood(mission_time)
            for name, event in model.events.items()
            if event.model is not None
        }
        self._as_written = Lowering(model, Graph())

    def structure(self, formula: Formula) -> Structure:
        with self.budget.working_on("simplifying"):
            root = self._as_written.literal(formula)
        return Structure(self._as_written.graph, root, self.budget)

    def lacking_figures(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if name not in self.likelihoods]

    def require_figures(self, names: Iterable[str], purpose: str) -> None:
        lacking = self.lacking_figures(names)
        if lacking:
            message = f"{purpose} needs probabilities, and none is given for {some(lacking)}"
            raise InputError(message, name=lacking[0])

    def probability(self, diagram: Diagram) -> float:
        return diagram.chances(self.weights(diagram.names))[diagram.root]

    def weights(self, names: Iterable[str | None]) -> array[float]:
        """The probability of each literal: failed, then working, for each name in turn."""
        weights = array("d")
        for name in names:
            weights.extend(self.likelihoods.get(name or "", _UNKNOWN)[:2])
        return weights

    def frequencies(self, names: Iterable[str | None]) -> array[float] | None:
        """The frequency of each literal, the same for both of an event; None if none has one."""
        given = [self.likelihoods.get(name or "", _UNKNOWN).frequency for name in names]
        if all(frequency is None for frequency in given):
            return None
        return array("d", [frequency or 0.0 for frequency in given for _ in range(2)])
