"""Variable orders for a module. None wins on every tree, so several are offered."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

from bddfta.engine.graph import Graph
from bddfta.engine.modules import Module
from bddfta.model.traversal import postorder


def candidate_orders(graph: Graph, module: Module) -> Iterator[list[int]]:
    """Orders of the module's leaves, each computed only when it is asked for."""
    shape = Shape(graph, module)
    yield shape.depth_first(lambda node: -shape.size[node])
    yield shape.depth_first(lambda node: shape.size[node])


class Shape:
    def __init__(self, graph: Graph, module: Module) -> None:
        self.module = module
        self.below: dict[int, list[int]] = {leaf: [] for leaf in module.leaves}
        for gate in module.gates:
            self.below[gate] = [literal >> 1 for literal in graph.inputs[gate]]

    @cached_property
    def size(self) -> dict[int, float]:
        size = dict.fromkeys(self.module.leaves, 1.0)
        for gate in self.module.gates:
            size[gate] = min(1e300, sum(size[node] for node in self.below[gate]))
        return size

    def depth_first(self, key: Callable[[int], Any]) -> list[int]:
        nodes = postorder(
            [self.module.root, *self.module.kept], lambda node: sorted(self.below[node], key=key)
        )
        return [node for node in nodes if not self.below[node]]
