"""What a drawing of a tree shows: its parts, their probabilities and the highlighted product."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from bddfta.analysis.product import Product
from bddfta.analysis.result import Result
from bddfta.engine.graph import Graph
from bddfta.engine.kernels.constants import TRUE
from bddfta.engine.lowering import Lowering
from bddfta.errors import LimitError, warn
from bddfta.model.elements import Element, Gate
from bddfta.model.formula import Formula, Named, Operation
from bddfta.model.traversal import postorder
from bddfta.report.drawing.canvas import FAILED, WORKING
from bddfta.report.drawing.symbols import PLAIN, Colours
from bddfta.report.wording import figure

MOST_SYMBOLS = 5000
_STEPS_FOR_GATES = 2_000_000


class Figures:
    """A part is a definition of the model or a nested formula, never a mere reference."""

    def __init__(self, result: Result, highlight: Product | None, most: int = MOST_SYMBOLS) -> None:
        self._model, self.highlight = result._study.model, highlight
        top = result._formula
        self.top = (
            self._part(top)
            if isinstance(top, Named)
            else Gate(result.name, top, label=result.label)
        )
        self.parts = postorder([self.top], self.inputs)
        self.uses = Counter(each for part in self.parts for each in self.inputs(part))
        if self.uses.total() > most:
            hint = "draw one gate with --top"
            raise LimitError(
                f"the tree has more than {most:,} symbols, too many to draw", hint=hint
            )
        self._probabilities = {
            name: each.failed for name, each in result._study.likelihoods.items()
        }
        self._probabilities.update(_gate_probabilities(result))
        states = (
            dict.fromkeys(highlight.failed, True) | dict.fromkeys(highlight.working, False)
            if highlight
            else {}
        )
        self._states, self._lowering = states, Lowering(self._model, Graph(), states)

    def inputs(self, part: Formula) -> list[Formula]:
        operation = self.operation(part)
        if operation is not None:
            return [self._part(each) for each in operation.inputs]
        return [self._part(part.formula)] if isinstance(part, Gate) else []

    def operation(self, part: Formula) -> Operation | None:
        formula = part.formula if isinstance(part, Gate) else part
        return formula if isinstance(formula, Operation) else None

    def probability(self, part: Formula) -> str | None:
        if isinstance(part, Element) and part.name in self._probabilities:
            return figure(self._probabilities[part.name], 3)
        return None

    def colours(self, part: Formula) -> Colours:
        """Red for what the product fails or makes occur, blue for what it needs working."""
        if self.highlight is None:
            return PLAIN
        if isinstance(part, Named) and self._states.get(part.name) is False:
            return WORKING
        formula = part.formula if isinstance(part, Gate) else part
        return FAILED if self._lowering.literal(formula) == TRUE else PLAIN

    def _part(self, formula: Formula) -> Formula:
        return self._model.elements[formula.name] if isinstance(formula, Named) else formula


def _gate_probabilities(result: Result) -> Mapping[str, float]:
    if not result._quantified:
        return {}
    found = result._study.budget.attempt(
        _STEPS_FOR_GATES, lambda: {**result.gates, result.name: result.probability or 0.0}
    )
    if found is None:
        warn("the gates' probabilities exceed the work budget and are left out of the drawing")
    return found or {}
