"""All that follows from a top's logic alone: its diagram, and its families of products."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Container, Mapping
from functools import cached_property
from typing import TypeVar

from bddfta.engine.budget import Budget
from bddfta.engine.compile import compile_graph
from bddfta.engine.expansion import Expansion
from bddfta.engine.graph import Graph
from bddfta.engine.kernels.constants import FALSE, TRUE
from bddfta.engine.kernels.diagram import Diagram
from bddfta.engine.kernels.polarity import Polarity
from bddfta.engine.kernels.solutions import CutSets, PrimeImplicants, ShortPrimeImplicants, Solver
from bddfta.engine.kernels.zdd import Zdd
from bddfta.engine.stack import with_stack_for

T = TypeVar("T")
_FIRST_TURN = 2**16


class Structure:
    """Everything is computed on first use. Families share one store, so they can be compared."""

    def __init__(self, graph: Graph, root: int, budget: Budget) -> None:
        self.graph, self.root, self.budget = graph, root, budget
        self.zdd = Zdd(budget)

    @cached_property
    def diagram(self) -> Diagram:
        return compile_graph(self.graph, self.root, self.budget)

    @cached_property
    def written_events(self) -> list[str]:
        return self.graph.events(self.root)

    @cached_property
    def events(self) -> list[str]:
        """The events by their number in the families, which follows the diagram's order."""
        return list(dict.fromkeys([*self.diagram.events_in_order(), *self.written_events]))

    @cached_property
    def number(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.events)}

    @cached_property
    def slot(self) -> dict[str, int]:
        """The diagram's slot of each event that it has."""
        return {name: slot for slot, name in enumerate(self.diagram.names) if name is not None}

    @cached_property
    def has_negations(self) -> bool:
        return self.graph.negates_events(self.root)

    @cached_property
    def monotone(self) -> bool:
        if not self.has_negations:
            return True
        polarity, suspects = Polarity(self.diagram), self._suspect_slots
        return self.deep("checking monotonicity", lambda: polarity.find(suspects, True))

    @cached_property
    def polarity(self) -> Polarity:
        polarity, suspects = Polarity(self.diagram), self._suspect_slots
        self.deep("checking coherence", lambda: polarity.find(suspects, False))
        return polarity

    @cached_property
    def cut_sets(self) -> int:
        solver = CutSets(self.diagram, self.zdd, self._event_of_slot, self.monotone)
        return self.deep("finding cut sets", solver.family)

    @cached_property
    def prime_implicants(self) -> int:
        if self.monotone:
            return self.cut_sets
        solver = PrimeImplicants(self.diagram, self.zdd, self._event_of_slot)
        return self.deep("finding prime implicants", solver.family)

    @cached_property
    def boolean_products(self) -> int:
        return self._multiplied_out(keep_negations=True)

    @cached_property
    def negations_ignored(self) -> int:
        return self._multiplied_out(keep_negations=False)

    def prime_implicants_for(self, max_order: int) -> tuple[int, bool]:
        """A family that has all the primes up to an order, and whether it has all the others.

        The truncating algorithm wins by far at low orders and loses at high ones, so the two take
        turns. Each resumes from its caches.
        """
        if "prime_implicants" in vars(self) or self.monotone:
            return self.prime_implicants, True
        slots, most = self._event_of_slot, max(1, min(max_order, len(self.events)))
        complete = PrimeImplicants(self.diagram, self.zdd, slots)
        short = ShortPrimeImplicants(self.diagram, self.zdd, slots, most)

        def take_turns() -> tuple[int, bool]:
            steps = _FIRST_TURN
            while True:
                turns: list[tuple[Solver, int]] = [(complete, steps), (short, 4 * steps)]
                for solver, allowed in turns:
                    family = self.budget.attempt(allowed, solver.family)
                    if family is not None:
                        return family, solver is complete
                steps *= 2

        return self.deep("finding prime implicants", take_turns)

    def given(self, states: Mapping[str, bool]) -> Structure:
        """The structure that is left when these events are known."""
        graph, new = self.graph, Graph()
        image: dict[int, int] = {}
        for node in graph.cone(self.root):
            state = states.get(graph.name.get(node, ""))
            inputs = [image[literal >> 1] ^ (literal & 1) for literal in graph.inputs[node]]
            image[node] = (
                new.like(graph, node, inputs) if state is None else TRUE if state else FALSE
            )
        return Structure(new, image[self.root >> 1] ^ (self.root & 1), self.budget)

    def holds(self, failed: Container[str]) -> bool:
        """Whether the top event occurs when exactly these events are failed."""
        diagram, weights = self.diagram, array("d")
        for name in diagram.names:
            weights.extend((1, 0) if name is not None and name in failed else (0, 1))
        return diagram.chances(weights)[diagram.root] == 1

    def deep(self, phase: str, compute: Callable[[], T]) -> T:
        """Run an operation on this structure's diagrams, with the stack that it needs."""
        depth = self.diagram.slots + 2 * len(self.events)
        with self.budget.working_on(phase):
            return with_stack_for(depth, self.budget, compute)

    def _multiplied_out(self, keep_negations: bool) -> int:
        if not self.has_negations:
            return self.cut_sets
        expansion = Expansion(self.graph, self.number, keep_negations, self.budget)
        return self.deep("multiplying out", lambda: expansion.family(self.root, self.zdd))

    @cached_property
    def _event_of_slot(self) -> array[int]:
        return array(
            "i", [-1 if name is None else self.number[name] for name in self.diagram.names]
        )

    @cached_property
    def _suspect_slots(self) -> array[int]:
        """Which slots hold an event that the tree negates; no other can break monotonicity."""
        graph, diagram = self.graph, self.diagram
        negated = {graph.name.get(lit >> 1) for lit in graph.literals_under(self.root) if lit & 1}
        suspects = array("i")
        for slot, name in enumerate(diagram.names):
            if name is None:
                suspects.append(any(suspects[diagram.first[slot] : diagram.stop[slot]]))
            else:
                suspects.append(name in negated)
        return suspects
