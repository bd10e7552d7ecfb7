"""A tree decomposition by the min-fill rule.

Eliminating a vertex joins all its neighbours to each other. The rule takes next the vertex for
which that adds the fewest edges. A vertex with its neighbours at that moment is its bag, and the
first of those neighbours to go after it is its parent in the elimination tree.

The relative rule counts the added edges for each neighbour, give or take a random part. It often
finds a narrower tree where large parts of a model are alike, and a wider one elsewhere.
"""

from __future__ import annotations

from array import array
from heapq import heappop, heappush

from bddfta.engine.budget import Budget
from bddfta.engine.kernels.store import Meter, Store, integers

# Once a vertex has had more neighbours, none are joined any longer: no method can use such a tree,
# and leaving it keeps the time near linear.
_WIDEST = 56
_VERTICES = 2**22
_TIES = 2**16
_SCALE, _NOISE = 256, 77
_CHANGED = -2
_SCRAMBLE = 2654435761


class MinFill(Store):
    """The store's nodes are the edges. `ends` lists the graph's, two vertices for each."""

    def __init__(
        self, count: int, ends: array[int], seed: int, budget: Budget, is_relative: bool = False
    ) -> None:
        super().__init__(budget, 1)
        self._meter, self._seed, self._is_relative = Meter(budget), seed, is_relative
        self._first_arc, self._next_arc = integers(count), integers(len(ends) + 2)
        self._degree, self._fill = integers(count), array("q", [0]) * count
        self._queued = array("q", [-1]) * count
        self._changed, self._changed_count = integers(count), 0
        self._bag, self._others = integers(count), integers(count)
        self._heap: list[int] = []
        self.position = integers(count, -1)
        self.parent = integers(count, -1)
        self.width = 0
        self.work = 0.0
        self._run(ends)

    def places(self, leaves: int) -> array[int]:
        """Each vertex's place in a preorder of the elimination tree.

        The subtree with fewer of the first so many vertices comes first.
        """
        count = len(self.position)
        vertex_at, size, weight = integers(count), integers(count + 1), integers(count + 1)
        for vertex in range(count):
            vertex_at[self.position[vertex]] = vertex
        keys = []
        for at in range(count):
            vertex = vertex_at[at]
            size[vertex] += 1
            weight[vertex] += vertex < leaves
            size[self._above(vertex)] += size[vertex]
            weight[self._above(vertex)] += weight[vertex]
            keys.append(weight[vertex] * _VERTICES + count - 1 - at)
        places, taken = array("i", [0]) * count, integers(count + 1)
        for key in sorted(keys):
            vertex = vertex_at[count - 1 - key % _VERTICES]
            places[vertex] = taken[self._above(vertex)]
            taken[self._above(vertex)] += size[vertex]
        for at in range(count - 1, -1, -1):
            vertex = vertex_at[at]
            if self.parent[vertex] >= 0:
                places[vertex] += places[self.parent[vertex]] + 1
        return places

    def forecast(self, places: array[int], leaves: int, growth: float) -> float:
        """The size of a BDD that must remember, at each leaf, the vertices with an edge past it."""
        count = len(places)
        reach, closing, is_leaf = integers(count), integers(count), integers(count)
        for vertex in range(count):
            reach[places[vertex]], is_leaf[places[vertex]] = places[vertex], vertex < leaves
        for edge in range(1, self._given):
            one, other = places[self.low[edge]], places[self.high[edge]]
            reach[min(one, other)] = max(reach[min(one, other)], one, other)
        total, width = 0.0, 0
        for at in range(count):
            closing[reach[at]] += 1
            width += 1 - closing[at]
            if is_leaf[at]:
                total += growth ** min(width, 1000)
        return total

    def _above(self, vertex: int) -> int:
        """Its parent, where the roots have one more vertex for theirs."""
        return self.parent[vertex] if self.parent[vertex] >= 0 else len(self.parent)

    def _run(self, ends: array[int]) -> int:
        count = len(self.position)
        for at in range(0, len(ends), 2):
            self._connect(ends[at], ends[at + 1])
        self._given = self.size
        for vertex in range(count):
            self._change_fill(vertex, 0)
        done = 0
        while done < count:
            self._queue_the_changed()
            key = heappop(self._heap)
            vertex = key % _VERTICES
            if self.position[vertex] < 0 and key == self._queued[vertex]:
                self._eliminate(vertex)
                self.position[vertex] = done
                done += 1
        # Every edge, old or added, is in the bag of the end that went first.
        for edge in range(1, self.size):
            early, late = self.low[edge], self.high[edge]
            if self.position[early] > self.position[late]:
                early, late = late, early
            if self.parent[early] < 0 or self.position[late] < self.position[self.parent[early]]:
                self.parent[early] = late
        return 0

    def _eliminate(self, vertex: int) -> int:
        size = self._neighbours(vertex, self._bag)
        self.width = max(self.width, size)
        self.work += 2.0 ** min(size, 900)
        self._meter.step()
        for at in range(size if self.width <= _WIDEST else 0):
            for other in range(at):
                self._connect(self._bag[at], self._bag[other])
        for at in range(size):
            # Each of its neighbours outside the bag made a pair with the vertex that lacked an
            # edge.
            other = self._bag[at]
            self._change_fill(other, min(0, size - self._degree[other]))
            self._degree[other] -= 1
        return 0

    def _change_fill(self, vertex: int, change: int) -> None:
        self._fill[vertex] += change
        if self._queued[vertex] != _CHANGED:
            self._queued[vertex], self._changed[self._changed_count] = _CHANGED, vertex
            self._changed_count += 1

    def _queue_the_changed(self) -> int:
        for at in range(self._changed_count):
            vertex = self._changed[at]
            self._queued[vertex] = self._key(vertex)
            heappush(self._heap, self._queued[vertex])
        self._changed_count = 0
        return 0

    def _key(self, vertex: int) -> int:
        tie = (vertex + 7919 * self._seed) * _SCRAMBLE // _TIES % _VERTICES
        tie = (tie * tie + vertex) // 64 % _TIES
        fill = self._fill[vertex]
        if self._is_relative:
            fill = fill * (_SCALE + tie % _NOISE) // max(1, self._degree[vertex])
        return (min(fill, _VERTICES) * _TIES + tie) * _VERTICES + vertex

    def _neighbours(self, vertex: int, into: array[int]) -> int:
        """Write those that are still there, unlink the others, and return how many."""
        count, previous, arc = 0, 0, self._first_arc[vertex]
        while arc:
            other = self.low[arc >> 1] if arc & 1 else self.high[arc >> 1]
            if self.position[other] < 0:
                into[count], previous = other, arc
                count += 1
            elif previous:
                self._next_arc[previous] = self._next_arc[arc]
            else:
                self._first_arc[vertex] = self._next_arc[arc]
            arc = self._next_arc[arc]
        return count

    def _connect(self, one: int, other: int) -> int:
        low, high, edge = min(one, other), max(one, other), self.size
        if self.unique(0, low, high) != edge:
            return 0
        self._meter.step()
        if self._degree[one] > self._degree[other]:
            one, other = other, one
        common = 0
        for at in range(self._neighbours(one, self._others)):
            if self._buckets[
                self._bucket(0, min(other, self._others[at]), max(other, self._others[at]))
            ]:
                self._change_fill(self._others[at], -1)
                common += 1
        self._change_fill(one, self._degree[one] - common)
        self._change_fill(other, self._degree[other] - common)
        if 2 * edge + 1 >= len(self._next_arc):
            longer = integers(4 * edge)
            longer[: 2 * edge] = self._next_arc[: 2 * edge]
            self._next_arc = longer
        self._next_arc[2 * edge], self._first_arc[low] = self._first_arc[low], 2 * edge
        self._next_arc[2 * edge + 1], self._first_arc[high] = self._first_arc[high], 2 * edge + 1
        self._degree[low] += 1
        self._degree[high] += 1
        return 0
