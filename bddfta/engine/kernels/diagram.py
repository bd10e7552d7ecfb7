"""A whole tree as flat BDDs, one for each module, and the pass that gives its probability."""

from __future__ import annotations

from array import array

from bddfta.engine.kernels.bdd import Bdd
from bddfta.engine.kernels.constants import NO_MODULE
from bddfta.engine.kernels.store import integers, reals


class Diagram:
    """Variables are slots. A slot is an event, or a module with the edge of its BDD in `inner`.

    A module's own slots are consecutive, from `first` to before `stop`, and come before the
    module's slot, which is their `owner`. The last slot is the top. Every other module that a BDD
    tests is false when no event is failed, and is not constant. Figures are given by literal:
    `2 * slot` failed, `2 * slot + 1` working.
    """

    def __init__(
        self,
        bdd: Bdd,
        names: list[str | None],
        inner: array[int],
        first: array[int],
        stop: array[int],
    ) -> None:
        self.bdd = bdd
        self.names = names
        self.inner = inner
        self.first = first
        self.stop = stop
        self.slots = len(names)
        self.root = inner[self.slots - 1]
        self.owner = integers(self.slots, NO_MODULE)
        for module in range(self.slots):
            for slot in range(self.first[module], self.stop[module]):
                self.owner[slot] = module

    def chances(self, weights: array[float]) -> array[float]:
        """The probability of every edge. Fills in the weights of the modules' slots too."""
        self.bdd.budget.reserve(16 * self.bdd.size)
        chance = reals(2 * self.bdd.size)
        self._propagate(weights, chance)
        return chance

    def probabilities(self, rows: array[float], count: int) -> array[float]:
        """The top's probability for each of so many rows of weights, laid end to end."""
        results, chance = reals(count), reals(2 * self.bdd.size)
        width = 2 * self.slots
        weights = reals(width)
        for row in range(count):
            if (row * self.bdd.size) & 0xFFFFF < self.bdd.size:
                self.bdd.budget.check()
            for at in range(width):
                weights[at] = rows[row * width + at]
            self._propagate(weights, chance)
            results[row] = chance[self.root]
        return results

    def events_in_order(self) -> list[str]:
        """The events from the top level down, each module's in the place of its variable."""
        events = []
        pending = [self.slots - 1]
        while pending:
            slot = pending.pop()
            name = self.names[slot]
            if name is None:
                pending.extend(range(self.stop[slot] - 1, self.first[slot] - 1, -1))
            else:
                events.append(name)
        return events

    def _propagate(self, weights: array[float], chance: array[float]) -> None:
        # P and 1 − P are both sums of products, so a small one is never found by subtraction.
        bdd = self.bdd
        chance[0] = 1.0
        chance[1] = 0.0
        for node in range(1, bdd.size):
            slot = bdd.variable[node]
            edge = self.inner[slot]
            if edge != NO_MODULE:
                weights[2 * slot] = chance[edge]
                weights[2 * slot + 1] = chance[edge ^ 1]
            failed, working = weights[2 * slot], weights[2 * slot + 1]
            low, high = bdd.low[node], bdd.high[node]
            true = failed * chance[high] + working * chance[low]
            false = failed * chance[high ^ 1] + working * chance[low ^ 1]
            # The smaller of the two is the accurate one; near 1 rounding could even pass 1.
            chance[2 * node] = true if true <= false else 1.0 - false
            chance[2 * node + 1] = 1.0 - true if true <= false else false


def without_modules(bdd: Bdd, events: list[str], root: int) -> Diagram:
    """The diagram of one BDD whose variables are the events, in that order."""
    inner, stop = integers(len(events) + 1, NO_MODULE), integers(len(events) + 1)
    inner[len(events)], stop[len(events)] = root, len(events)
    return Diagram(bdd, [*events, None], inner, integers(len(events) + 1), stop)
