"""One family on arrays of its own, and the passes that count and sum it without listing it."""

from __future__ import annotations

from array import array

from bddfta.engine.kernels.store import Meter, integers, reals
from bddfta.engine.kernels.zdd import Zdd


class Products:
    """Node 0 is no product, node 1 the empty product. Weights are given by literal."""

    def __init__(self, zdd: Zdd, family: int) -> None:
        self.budget = zdd.budget
        self.budget.reserve(4 * family)
        self._copy(zdd, family)

    def _copy(self, zdd: Zdd, family: int) -> int:
        renamed = integers(family + 2)
        renamed[family] = 1
        size = 2
        for node in range(family, 1, -1):
            if renamed[node]:
                renamed[zdd.low[node]] = renamed[zdd.high[node]] = 1
                size += 1
        self.size = size
        self.literal, self.low, self.high = integers(size), integers(size), integers(size)
        renamed[0], renamed[1] = 0, 1
        size = 2
        for node in range(2, family + 1):
            if renamed[node]:
                self.literal[size] = zdd.variable[node]
                self.low[size] = renamed[zdd.low[node]]
                self.high[size] = renamed[zdd.high[node]]
                renamed[node] = size
                size += 1
        self.root = renamed[family]
        return 0

    def by_order(self) -> dict[int, int]:
        """How many products have each number of literals, as exact integers."""
        meter = Meter(self.budget)
        # A node's counts are by order less its shift. Its last parent may take them over, which
        # keeps a chain of gates linear.
        shift, last_parent = integers(self.size), integers(self.size)
        for node in range(2, self.size):
            last_parent[self.low[node]] = last_parent[self.high[node]] = node
        last_parent[0] = last_parent[1] = 0
        counts: list[dict[int, int]] = [{}, {0: 1}]
        for node in range(2, self.size):
            meter.step()
            more, fewer = self.low[node], self.high[node]
            shift[node], offset = shift[more], shift[fewer] + 1 - shift[more]
            if len(counts[fewer]) > len(counts[more]):
                more, fewer = fewer, more
                shift[node], offset = shift[more] + 1, -offset
            joined = counts[more]
            if last_parent[more] != node or more == fewer:
                joined = joined.copy()
            for at, count in counts[fewer].items():
                joined[at + offset] = joined.get(at + offset, 0) + count
            counts.append(joined)
            if last_parent[more] == node:
                counts[more] = counts[0]
            if last_parent[fewer] == node:
                counts[fewer] = counts[0]
        start = shift[self.root]
        return {start + at: count for at, count in sorted(counts[self.root].items())}

    def total(self, weights: array[float]) -> float:
        """The sum over the products of the product of their weights."""
        return self._totals(weights)[self.root]

    def gradient(self, weights: array[float]) -> array[float]:
        """The derivative of `total` by each weight."""
        totals = self._totals(weights)
        gradient, above = reals(len(weights)), reals(self.size)
        above[self.root] = 1.0
        for node in range(self.size - 1, 1, -1):
            literal = self.literal[node]
            gradient[literal] += above[node] * totals[self.high[node]]
            above[self.low[node]] += above[node]
            above[self.high[node]] += above[node] * weights[literal]
        return gradient

    def common_literals(self) -> list[int]:
        """The literals that every product has."""
        # A product avoids a literal on a low edge from it, or on any edge that jumps over it.
        end = 1
        for node in range(2, self.size):
            end = max(end, self.literal[node] + 1)
        avoided = integers(end + 1)
        for node in range(2, self.size):
            low, high = self.low[node], self.high[node]
            avoided[self.literal[node] + 1] += 1
            avoided[end if high == 1 else self.literal[high]] -= 1
            if low != 0:
                avoided[self.literal[node]] += 1
                avoided[end if low == 1 else self.literal[low]] -= 1
        common, open_jumps = [], 0
        if self.root > 1:
            for literal in range(self.literal[self.root], end):
                open_jumps += avoided[literal]
                if open_jumps == 0:
                    common.append(literal)
        return common

    def _totals(self, weights: array[float]) -> array[float]:
        self.budget.check()
        totals = reals(self.size)
        totals[1] = 1.0
        for node in range(2, self.size):
            weight = weights[self.literal[node]]
            # An overflowed sum times 0 would be NaN.
            within = weight * totals[self.high[node]] if weight != 0.0 else 0.0
            totals[node] = within + totals[self.low[node]]
        return totals
