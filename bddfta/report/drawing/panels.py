"""Cutting a tree into panels that fit a page and refer to each other by numbered transfers."""

from __future__ import annotations

from dataclasses import dataclass, field

from bddfta.teaching.sketch import Part, Sketch

_MOST_LEVELS, _MOST_IN_A_STACK = 7, 6


@dataclass(eq=False)
class Item:
    """A part in its place. With a `skip`, it stands for the rest of a wide gate's inputs."""

    place: int
    part: Part
    level: int
    skip: int = 0
    transfer: int | None = None  # where it is drawn; if it has inputs `below`, its own number
    below: list[Item] = field(default_factory=list)


class Panels:
    """If `stacks`, a gate's inputs that have nothing below them stand one under the other."""

    def __init__(self, sketch: Sketch, most_columns: int, stacks: bool) -> None:
        self._parts, self._most_columns, self._stacks = sketch.parts, most_columns, stacks
        self.roots = [Item(len(sketch.parts) - 1, sketch.parts[-1], 0)]
        self._planned = {(self.roots[0].place, 0)}
        self._numbers: dict[tuple[int, int], int] = {}
        for root in self.roots:  # grows as gates are met that do not fit
            self._plan(root)

    def columns(self, item: Item) -> list[list[Item]]:
        """Its inputs: each by itself, or some in a stack."""
        if not self._stacks or item.part.symbol == "imply":  # whose inputs have an order
            return [[each] for each in item.below]
        closed = [each for each in item.below if not each.below]
        count = -(-len(closed) // _MOST_IN_A_STACK)
        stacks = [
            closed[n * len(closed) // count : (n + 1) * len(closed) // count] for n in range(count)
        ]
        return stacks + [[each] for each in item.below if each.below]

    def _plan(self, root: Item) -> None:
        """Open gates level by level while they fit; the others get a panel of their own."""
        items = [root]
        for item in items:
            key = (item.place, item.skip)
            if not item.part.inputs:
                continue
            if item is root or (key not in self._planned and not item.skip):
                item.below = self._inputs(item)
                if item is not root and (
                    item.level >= _MOST_LEVELS or self._width(root) > self._most_columns
                ):
                    item.below = []
            if item is not root and (item.part.uses > 1 or not item.below):
                item.transfer = self._numbers.setdefault(key, len(self._numbers) + 1)
            if not item.below and key not in self._planned:
                self.roots.append(Item(item.place, item.part, 0, item.skip, item.transfer))
            self._planned.add(key)
            items += item.below

    def _inputs(self, item: Item) -> list[Item]:
        inputs = item.part.inputs[item.skip :]
        room = self._most_columns * (_MOST_IN_A_STACK if self._stacks else 1)
        shown = inputs if len(inputs) <= room else inputs[: room - 1]
        below = [Item(place, self._parts[place], item.level + 1) for place in shown]
        if len(shown) < len(inputs):
            below.append(Item(item.place, item.part, item.level + 1, item.skip + len(shown)))
        return below

    def _width(self, item: Item) -> int:
        return sum(self._width(column[0]) for column in self.columns(item)) or 1
