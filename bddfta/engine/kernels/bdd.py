"""The flat BDD. An edge is `2 * node`, plus 1 if it complements; high edges never do."""

from __future__ import annotations

from bddfta.engine.budget import Budget
from bddfta.engine.kernels.constants import FALSE, TRUE
from bddfta.engine.kernels.store import Store, integers

_CONJOIN = 0
_IMPLIES = 1


class Bdd(Store):
    """What `dd` built, copied to arrays. Where `dd` has no CUDD, large ones are built here too."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget, 1)
        self._images = integers(1)

    def node(self, variable: int, low: int, high: int) -> int:
        if low == high:
            return low
        sign = high & 1
        return 2 * self.unique(variable, low ^ sign, high ^ sign) + sign

    def top(self, edge: int) -> int:
        """The variable that the edge tests first."""
        return self.variable[edge >> 1]

    def when_false(self, edge: int, variable: int) -> int:
        """The cofactor for a variable that is the edge's first or comes before it."""
        if self.variable[edge >> 1] != variable:
            return edge
        return self.low[edge >> 1] ^ (edge & 1)

    def when_true(self, edge: int, variable: int) -> int:
        if self.variable[edge >> 1] != variable:
            return edge
        return self.high[edge >> 1] ^ (edge & 1)

    def holds_at_zero(self, edge: int) -> bool:
        """The value when every variable is false."""
        while edge > FALSE:
            edge = self.low[edge >> 1] ^ (edge & 1)
        return edge == TRUE

    def conjoin(self, first: int, second: int) -> int:
        if first > second:
            first, second = second, first
        if first == TRUE or first == second:
            return second
        if first == FALSE or first == second ^ 1:
            return FALSE
        known = self.cache.get(first, second, _CONJOIN)
        if known >= 0:
            return known
        variable = min(self.top(first), self.top(second))
        low = self.conjoin(self.when_false(first, variable), self.when_false(second, variable))
        high = self.conjoin(self.when_true(first, variable), self.when_true(second, variable))
        return self.cache.put(first, second, _CONJOIN, self.node(variable, low, high))

    def disjoin(self, first: int, second: int) -> int:
        return self.conjoin(first ^ 1, second ^ 1) ^ 1

    def choose(self, test: int, then: int, otherwise: int) -> int:
        """If, then, else."""
        if test & 1:
            test, then, otherwise = test ^ 1, otherwise, then
        if test == TRUE or then == otherwise:
            return then
        if then == FALSE or then == test ^ 1:
            return self.conjoin(test ^ 1, otherwise)
        if then == TRUE or then == test:
            return self.disjoin(test, otherwise)
        if otherwise == FALSE or otherwise == test:
            return self.conjoin(test, then)
        if otherwise == TRUE or otherwise == test ^ 1:
            return self.disjoin(test ^ 1, then)
        # Past those cases `otherwise` is no constant, so its key is not that of another operation.
        sign = then & 1
        then, otherwise = then ^ sign, otherwise ^ sign
        known = self.cache.get(test, then, otherwise)
        if known >= 0:
            return known ^ sign
        at = min(self.top(test), self.top(then), self.top(otherwise))
        low = self.choose(
            self.when_false(test, at), self.when_false(then, at), self.when_false(otherwise, at)
        )
        high = self.choose(
            self.when_true(test, at), self.when_true(then, at), self.when_true(otherwise, at)
        )
        return self.cache.put(test, then, otherwise, self.node(at, low, high)) ^ sign

    def copy_into(self, other: Bdd, roots: list[int], first_variable: int) -> list[int]:
        """Append what lies under the roots to another store, and return their edges there."""
        self.budget.reserve(4 * self.size)
        self._images, edges = integers(self.size), []
        for root in roots:
            edges.append(self._copy(other, root, first_variable))
        return edges

    def _copy(self, other: Bdd, edge: int, first_variable: int) -> int:
        node = edge >> 1
        if node and not self._images[node]:
            low = self._copy(other, self.low[node], first_variable)
            high = self._copy(other, self.high[node], first_variable)
            self._images[node] = other.append(first_variable + self.variable[node], low, high)
            if other.size & 0xFFFF == 0:
                other.budget.check()
        return 2 * self._images[node] + (edge & 1)

    def implies(self, first: int, second: int) -> int:
        """1 if `second` is true wherever `first` is, else 0. Adds no node."""
        if first == FALSE or second == TRUE or first == second:
            return 1
        if first == TRUE or second == FALSE or first == second ^ 1:
            return 0
        known = self.cache.get(first, second, _IMPLIES)
        if known >= 0:
            return known
        variable = min(self.top(first), self.top(second))
        holds = self.implies(self.when_false(first, variable), self.when_false(second, variable))
        if holds:
            holds = self.implies(self.when_true(first, variable), self.when_true(second, variable))
        return self.cache.put(first, second, _IMPLIES, holds)
