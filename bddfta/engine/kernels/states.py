"""Searching a diagram for a state of the events, some of which are given."""

from __future__ import annotations

from bddfta.engine.kernels.constants import FALSE, NO_MODULE, TRUE
from bddfta.engine.kernels.diagram import Diagram
from bddfta.engine.kernels.store import Meter


class StateSearch:
    """`given` holds slots' states. The other events are working, or if `free` may be either."""

    def __init__(self, diagram: Diagram, given: dict[int, bool], free: bool) -> None:
        self._diagram = diagram
        self._given = given
        self._free = free
        self._meter = Meter(diagram.bdd.budget)
        self._known: dict[int, bool] = {}

    def can_hold(self, edge: int) -> bool:
        if edge <= FALSE:
            return edge == TRUE
        known = self._known.get(edge)
        if known is None:
            self._meter.step()
            known = self._known[edge] = self._can_take(edge, False) or self._can_take(edge, True)
        return known

    def failed_slots(self, edge: int) -> list[int]:
        """The failed events, few of them, of a state in which an edge that can hold does."""
        bdd, inner = self._diagram.bdd, self._diagram.inner
        failed, pending = [], [edge]
        while pending:
            edge = pending.pop()
            if edge > FALSE:
                slot, value = bdd.top(edge), not self._can_take(edge, False)
                pending.append(bdd.when_true(edge, slot) if value else bdd.when_false(edge, slot))
                if inner[slot] != NO_MODULE:
                    pending.append(inner[slot] ^ (0 if value else 1))
                elif value:
                    failed.append(slot)
        return failed

    def _can_take(self, edge: int, value: bool) -> bool:
        bdd = self._diagram.bdd
        slot = bdd.top(edge)
        inner = self._diagram.inner[slot]
        if inner != NO_MODULE:
            possible = self.can_hold(inner if value else inner ^ 1)
        else:
            state = self._given.get(slot)
            possible = (self._free or not value) if state is None else state == value
        return possible and self.can_hold(
            bdd.when_true(edge, slot) if value else bdd.when_false(edge, slot)
        )
