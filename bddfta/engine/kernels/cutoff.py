"""Keeping the products that are at least so probable, without listing them."""

from __future__ import annotations

import math
from array import array
from bisect import bisect_left

from bddfta.engine.kernels.products import Products
from bddfta.engine.kernels.store import Meter, reals
from bddfta.engine.kernels.zdd import Zdd


class Cutoff:
    """S. Minato and others, "Interval-memoized backtracking on ZDDs", 2022.

    Filtering a node gives the same family for every threshold between the likeliest product that
    was dropped and the least likely that was kept, so results are remembered by that interval.
    """

    def __init__(self, products: Products, weights: array[float], target: Zdd) -> None:
        self._products = products
        self._weights = weights
        self._target = target
        self._meter = Meter(target.budget)
        self._known: dict[int, list[tuple[float, float, int]]] = {}
        self._dropped = self._kept = 0.0
        self._most = reals(products.size, 1.0)
        self._most[0] = 0.0
        for node in range(2, self._products.size):
            weight = self._weights[self._products.literal[node]]
            with_literal = weight * self._most[self._products.high[node]]
            self._most[node] = max(self._most[self._products.low[node]], with_literal)

    def family(self, cutoff: float) -> int:
        return self._filter(self._products.root, cutoff)

    def _filter(self, node: int, threshold: float) -> int:
        """Also leaves the result's interval in `_dropped` and `_kept`."""
        if node == 0 or self._most[node] < threshold:
            self._dropped, self._kept = self._most[node], math.inf
            return 0
        if node == 1:
            self._dropped, self._kept = 0.0, 1.0
            return 1
        intervals = self._known.setdefault(node, [])
        at = bisect_left(intervals, (threshold,))
        if at < len(intervals) and intervals[at][1] < threshold:
            self._kept, self._dropped, family = intervals[at]
            return family
        self._meter.step()
        literal = self._products.literal[node]
        weight = self._weights[literal]
        low = self._filter(self._products.low[node], threshold)
        dropped, kept, high = self._dropped, self._kept, 0
        if weight > 0:
            high = self._filter(self._products.high[node], threshold / weight)
            dropped, kept = max(dropped, weight * self._dropped), min(kept, weight * self._kept)
        family = self._target.node(literal, low, high)
        intervals.insert(at, (kept, dropped, family))
        self._dropped, self._kept = dropped, kept
        return family
