"""A tree multiplied out as it is written, from the events up, on ZDDs."""

from __future__ import annotations

from collections.abc import Mapping

from bddfta.engine.budget import Budget
from bddfta.engine.graph import AND, CONSTANT, EVENT, VOTE, Graph, vote_cells
from bddfta.engine.kernels.constants import ANY_ORDER, EMPTY, UNIT
from bddfta.engine.kernels.zdd import Zdd


class Expansion:
    """Negations are pushed to the events, where they are kept or else taken as certain."""

    def __init__(
        self, graph: Graph, number: Mapping[str, int], keep_negations: bool, budget: Budget
    ) -> None:
        self._graph, self._number, self._keep_negations = graph, number, keep_negations
        self._zdd = Zdd(budget)
        self._families: dict[int, int] = {}

    def family(self, root: int, target: Zdd) -> int:
        for literal in sorted(self._graph.literals_under(root)):
            self._families[literal] = self._expand(literal >> 1, literal & 1)
        family = self._families[root]
        return UNIT if self._has_opposite_singles(family) else target.copy(self._zdd, family)

    def _expand(self, node: int, negated: int) -> int:
        graph, families = self._graph, self._families
        kind = graph.kind[node]
        if kind == CONSTANT:
            return EMPTY if negated else UNIT
        if kind == EVENT:
            if negated and not self._keep_negations:
                return UNIT
            return self._zdd.product([2 * self._number[graph.name[node]] + negated])
        if kind not in (AND, VOTE):
            first, second = graph.inputs[node]
            second ^= negated
            one = self._at_least(2, [families[first], families[second ^ 1]])
            other = self._at_least(2, [families[first ^ 1], families[second]])
            return self._at_least(1, [one, other])
        inputs = [families[literal ^ negated] for literal in graph.inputs[node]]
        minimum = graph.minimum[node] if kind == VOTE else len(inputs)
        return self._at_least(len(inputs) - minimum + 1 if negated else minimum, inputs)

    def _at_least(self, minimum: int, inputs: list[int]) -> int:
        zdd = self._zdd
        inputs.sort(key=lambda family: -zdd.variable[family])
        at_least = [UNIT] + [EMPTY] * minimum
        for taken, k in vote_cells(minimum, len(inputs)):
            with_input = zdd.multiply(inputs[taken], at_least[k - 1], ANY_ORDER)
            at_least[k] = zdd.minimal_union(at_least[k], with_input)
        return at_least[minimum]

    def _has_opposite_singles(self, family: int) -> bool:
        zdd, singles = self._zdd, set()
        while family > UNIT:
            if zdd.high[family] == UNIT:
                singles.add(zdd.variable[family])
            family = zdd.low[family]
        return any(literal ^ 1 in singles for literal in singles)
