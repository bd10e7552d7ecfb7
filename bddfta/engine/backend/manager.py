"""What every back end offers: variables in a fixed order, and operations that can be given up."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

from bddfta.engine.budget import Budget
from bddfta.engine.kernels.bdd import Bdd
from bddfta.engine.kernels.constants import TRUE

Function = Any  # a BDD of any back end; each has ~ and `level`


class AllowanceExceeded(Exception):
    """An operation would have made more nodes than it was allowed."""


class Guard:
    """Looks in on a running operation. Holds no BDD, so that no reference cycle keeps one."""

    def __init__(self, budget: Budget, count_nodes: Callable[[], int]) -> None:
        self.count_nodes = count_nodes
        self.most_nodes = self.looks_left = math.inf
        self._budget = budget

    def __call__(self) -> None:
        self._budget.check()
        self.looks_left -= 1
        if self.count_nodes() > self.most_nodes or self.looks_left < 0:
            raise AllowanceExceeded


class Manager(ABC):
    # An operation can be very long and yet make few nodes, so its length is limited too.
    _STEPS_PER_NODE = 16
    _STEPS_PER_LOOK = 1

    def __init__(self, guard: Guard, budget: Budget) -> None:
        self._guard, self._budget = guard, budget

    @abstractmethod
    def variable(self, level: int) -> Function: ...

    @abstractmethod
    def constant(self, value: bool) -> Function: ...

    @abstractmethod
    def flatten(self, roots: Sequence[Function], into: Bdd, first_variable: int) -> list[int]:
        """Copy BDDs to flat arrays and return their edges there."""

    def apply(
        self, operator: str, operands: Sequence[Function], allowance: float
    ) -> tuple[Function, int]:
        """The result of "and", "xor" or "ite", and how many nodes it added."""
        before = self._nodes_in_use()
        self._guard.most_nodes = before + allowance
        self._guard.looks_left = 8 + allowance * self._STEPS_PER_NODE / self._STEPS_PER_LOOK
        try:
            result = self._operate(operator, operands)
        finally:
            self._guard.most_nodes = self._guard.looks_left = math.inf
        added = self._nodes_added(result, before)
        # Decided on the final count, which unlike the moment of a look is the same on each run.
        if added > allowance:
            raise AllowanceExceeded
        return result, added

    @abstractmethod
    def _operate(self, operator: str, operands: Sequence[Function]) -> Function: ...

    def _nodes_in_use(self) -> int:
        return self._guard.count_nodes()

    def _nodes_added(self, result: Function, before: int) -> int:
        return self._guard.count_nodes() - before


def copied(root: Function, edges: dict[int, int], make: Callable[[int, int, int], int]) -> int:
    """The edge of a BDD of `dd`, whose nodes `make` adds from their level, low and high edge.

    `edges` has those that are done, by their number in `dd`.
    """
    edges[int(root.bdd.true)] = TRUE
    pending = [regular := ~root if root.negated else root]
    while pending:
        node = pending[-1]
        if int(node) in edges:
            pending.pop()
            continue
        low, high = node.low, node.high
        negated = low.negated
        low = ~low if negated else low
        if int(low) not in edges:
            pending.append(low)
        elif int(high) not in edges:
            pending.append(high)
        else:
            edges[int(node)] = make(node.level, edges[int(low)] ^ negated, edges[int(high)])
    return edges[int(regular)] ^ bool(root.negated)
