"""A graph's value in many states at once: each state is one bit of an integer."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from hashlib import shake_128
from operator import and_, xor

from bddfta.engine.graph import AND, VOTE, Graph, vote_cells

_LEVELS, _STATES = 9, 2048  # in each
_ONE_LEVEL, _DRAWN_BYTES = 2**_STATES - 1, _LEVELS * _STATES // 8


def values_of(
    graph: Graph, gates: Iterable[int], values: dict[int, int], ones: int
) -> dict[int, int]:
    """Add the gates' values to those of the leaves. `ones` has a bit for each state."""
    for gate in gates:
        inputs = [values[each >> 1] ^ (ones if each & 1 else 0) for each in graph.inputs[gate]]
        if graph.kind[gate] != VOTE:
            values[gate] = reduce(and_ if graph.kind[gate] == AND else xor, inputs)
            continue
        minimum = graph.minimum[gate]
        at_least = [ones] + [0] * minimum
        for taken, k in vote_cells(minimum, len(inputs)):
            at_least[k] |= at_least[k - 1] & inputs[taken]
        values[gate] = at_least[minimum]
    return values


def holds_in(graph: Graph, root: int, failed: dict[str, int], ones: int) -> int:
    """The states in which the root is true, given those in which each event is failed."""
    nodes = graph.cone(root)
    values = {node: failed.get(graph.name[node], 0) for node in nodes if node in graph.name}
    values_of(graph, (node for node in nodes if graph.inputs[node]), values, ones)
    return values.get(root >> 1, ones) ^ (ones if root & 1 else 0)


class RandomStates:
    """States in levels, the same for every graph that names an event.

    In the lowest bits all events are failed. Each level keeps half of the failures of the one
    before, state by state, and the last has none.
    """

    def __init__(self) -> None:
        self._failed: dict[str, int] = {}

    def where_true(self, graph: Graph, root: int) -> int:
        for name in set(graph.events(root)) - self._failed.keys():
            draws = int.from_bytes(shake_128(name.encode(errors="replace")).digest(_DRAWN_BYTES))
            bits = rarer = _ONE_LEVEL
            for level in range(1, _LEVELS - 1):
                rarer &= draws >> level * _STATES
                bits |= rarer << level * _STATES
            self._failed[name] = bits
        return holds_in(graph, root, self._failed, 2 ** (_LEVELS * _STATES) - 1)


def is_seen_to_fall(graph: Graph, root: int) -> bool:
    """Whether in some random state more failures turn the root off, so it is not monotone."""
    holds = RandomStates().where_true(graph, root)
    return bool(holds >> _STATES & ~holds)
