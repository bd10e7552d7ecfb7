"""Which way each event can move the top, decided on the function and not on its gates."""

from __future__ import annotations

from array import array

from bddfta.engine.kernels.bdd import Bdd
from bddfta.engine.kernels.constants import LOWERS, RAISES
from bddfta.engine.kernels.diagram import Diagram
from bddfta.engine.kernels.store import integers


class Polarity:
    """`local[slot]` tells how a slot moves its own module; `overall[slot]` how it moves the top."""

    def __init__(self, diagram: Diagram) -> None:
        self._diagram = diagram
        self._bdd = Bdd(diagram.bdd.budget)
        self._bdd.copy_nodes(diagram.bdd)
        self._seen = integers(2 * diagram.bdd.size)
        self.local = integers(diagram.slots)
        self.overall = integers(diagram.slots)
        self.lowering_edge = integers(diagram.slots, -1)

    def find(self, suspects: array[int], first_only: bool) -> bool:
        """Fill the arrays, and tell if the top is monotone. Only `suspects` can lower a module."""
        diagram = self._diagram
        self.overall[diagram.slots - 1] = RAISES
        monotone = True
        for module in range(diagram.slots - 1, -1, -1):
            outer = self.overall[module]
            if diagram.inner[module] < 0 or outer == 0:
                continue
            if self._visit(diagram.inner[module], suspects, first_only):
                monotone = False
                if first_only:
                    break
            for slot in range(diagram.first[module], diagram.stop[module]):
                same = self.local[slot]
                turned = (same & RAISES) << 1 | (same & LOWERS) >> 1
                self.overall[slot] = (same if outer & RAISES else 0) | (
                    turned if outer & LOWERS else 0
                )
        return monotone

    def _visit(self, edge: int, suspects: array[int], first_only: bool) -> int:
        """1 if a node at or below the edge that was not yet seen lowers the module."""
        if edge <= 1 or self._seen[edge]:
            return 0
        self._seen[edge] = 1
        bdd = self._bdd
        slot = bdd.top(edge)
        low, high = bdd.when_false(edge, slot), bdd.when_true(edge, slot)
        lowers = self._visit(low, suspects, first_only)
        if not (lowers and first_only):
            lowers |= self._visit(high, suspects, first_only)
        if lowers and first_only:
            return 1
        if not suspects[slot]:
            self.local[slot] = RAISES
            return lowers
        if not self.local[slot] & LOWERS and not bdd.implies(low, high):
            self.local[slot] |= LOWERS
            self.lowering_edge[slot] = edge
            lowers = 1
        if not self.local[slot] & RAISES and not bdd.implies(high, low):
            self.local[slot] |= RAISES
        return lowers
