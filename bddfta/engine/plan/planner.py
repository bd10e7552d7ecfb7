"""Finding a cheap contraction tree for a module, with as much effort as the caller grants."""

from __future__ import annotations

from array import array
from functools import cached_property

from bddfta.engine.budget import Budget
from bddfta.engine.graph import Graph
from bddfta.engine.kernels.contraction_tree import ContractionTree
from bddfta.engine.kernels.min_fill import MinFill
from bddfta.engine.modules import Module
from bddfta.engine.plan.network import Network, network_of

_FIRST_SWEEPS = 100
_MOST_FIRST_MOVES = 2_000_000  # which keeps the first plan near linear in the module's size
_SWEEPS_OF_A_NEW_START = 400
_MOST_NEW_STARTS = 8
_WORK_PER_LAST_MOVE = 2**12  # a move takes as long as some 1,000 multiplications
_FEWEST_LAST_MOVES, _MOST_LAST_MOVES, _MOVES_IN_ONE_GO = 2**20, 2**25, 2**23
_HOTTEST, _COLDEST = 0.14, 0.03


class Plan:
    """`first` comes of a fixed, small effort. `best` starts as that, and `improve` replaces it."""

    def __init__(self, graph: Graph, module: Module, budget: Budget) -> None:
        self.graph, self.module, self.budget = graph, module, budget
        self._starts = 0

    @cached_property
    def network(self) -> Network:
        return network_of(self.graph, self.module)

    @cached_property
    def first(self) -> ContractionTree:
        with self.budget.working_on("planning"):
            sweeps = min(_FIRST_SWEEPS, _MOST_FIRST_MOVES // len(self.network.kind) + 1)
            return self._annealed(self._from_min_fill(0), sweeps)

    @cached_property
    def best(self) -> ContractionTree:
        return self.first

    def restarted(self) -> Plan:
        """This plan, back at its first tree."""
        self.best, self._starts = self.first, 0
        return self

    def improve(self, moves: int) -> None:
        """Spend about so many rotations: on new starts, and then on the best tree so far."""
        sweeps, best = moves // len(self.network.kind), self.best
        starts = min(_MOST_NEW_STARTS, sweeps // (2 * _SWEEPS_OF_A_NEW_START))
        with self.budget.working_on("planning"):
            for seed in range(self._starts + 1, self._starts + 1 + starts):
                tree = self._annealed(self._from_min_fill(seed), _SWEEPS_OF_A_NEW_START)
                best = min(best, tree, key=ContractionTree.work)
            tree = self._annealed(best.children, sweeps - starts * _SWEEPS_OF_A_NEW_START)
        self.best, self._starts = min(best, tree, key=ContractionTree.work), self._starts + starts

    def polish(self) -> None:
        """Once it is certain to be carried out, spend up to a quarter of its time improving it."""
        spent = 0
        while True:
            moves = min(_MOST_LAST_MOVES, self.best.work() / _WORK_PER_LAST_MOVE) - spent
            if moves < _FEWEST_LAST_MOVES:
                return
            self.improve(int(min(moves, _MOVES_IN_ONE_GO)))
            spent += _MOVES_IN_ONE_GO

    def _annealed(self, children: array[int], sweeps: int) -> ContractionTree:
        tree = tree_of(self.network, children, self.budget)
        if not tree.is_usable or sweeps < 1:
            return tree
        return tree_of(self.network, tree.annealed(sweeps, _HOTTEST, _COLDEST), self.budget)

    def _from_min_fill(self, seed: int) -> array[int]:
        """The tree that multiplies, for each index in turn, all the tables that then have it."""
        ends, count = self.network.ends, len(self.network.values)
        edges = ends[: 2 * self.network.links]
        elimination = MinFill(count, edges, seed, self.budget, is_relative=seed % 2 == 1)
        position, parent = list(elimination.position), list(elimination.parent)
        waiting: list[list[int]] = [[] for _ in range(count)]
        for table, (one, other) in enumerate(zip(ends[::2], ends[1::2], strict=True)):
            waiting[one if other < 0 or position[one] < position[other] else other].append(table)
        children, order = (
            array("i", [0]) * len(ends),
            sorted(range(count), key=position.__getitem__),
        )
        for index in order:
            if waiting[index]:
                product = waiting[index][0]
                for table in waiting[index][1:]:
                    children.extend((product, table))
                    product = len(children) // 2 - 1
                waiting[parent[index] if parent[index] >= 0 else order[-1]].append(product)
        return children


def tree_of(network: Network, children: array[int], budget: Budget) -> ContractionTree:
    """With arrays of its own, as annealing and slicing change them."""
    copies = array("i", children), array("i", network.values)
    return ContractionTree(network.ends, *copies, network.is_tally, budget)
