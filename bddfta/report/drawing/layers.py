"""Laying out a graph in rows, with few crossings (K. Sugiyama, S. Tagawa and M. Toda, 1981)."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain, combinations, pairwise
from statistics import fmean

_SWEEPS = 6
_SPOTS_IN_ALL_STARTS, _MOST_STARTS = 1000, 12


@dataclass(eq=False)
class Spot:
    """A node, or with no width the place where an edge passes a row."""

    level: int
    width: float
    x: float = 0
    above: list[Spot] = field(default_factory=list, repr=False)
    below: list[Spot] = field(default_factory=list, repr=False)


def arrange(nodes: Iterable[Spot], routes: Sequence[list[Spot]], gap: float) -> list[list[Spot]]:
    """Give each spot its x, from 0 on, and return the rows. A route has a spot on each level.

    The routes from a node leave it from left to right, where that costs no crossing.
    """
    for upper, lower in chain.from_iterable(map(pairwise, routes)):
        upper.below.append(lower)
        lower.above.append(upper)
    spots = list(dict.fromkeys(chain(nodes, *routes)))
    levels = range(max(spot.level for spot in spots) + 1)
    rows = [[spot for spot in spots if spot.level == level] for level in levels]
    starts = range(max(1, min(_MOST_STARTS, _SPOTS_IN_ALL_STARTS // len(spots))))
    _, rows = min((_ordered(rows, start) for start in starts), key=lambda found: found[0])
    for row in rows:
        _space(row, [0] * len(row), gap)
    for row in (rows + rows[::-1]) * 3 * _SWEEPS:
        _space(row, [_wanted(spot) for spot in row], gap)
    left = min(spot.x - spot.width / 2 for spot in spots) - 2
    for spot in spots:
        spot.x -= left
    return rows


def _ordered(given: list[list[Spot]], start: int) -> tuple[int, list[list[Spot]]]:
    """While the order is sought, x is a spot's place in its row."""
    shuffle = random.Random(start)
    rows = [_numbered(sorted(row, key=lambda _: start and shuffle.random())) for row in given]
    found = []
    for sweep in range(_SWEEPS):
        side = "below" if sweep % 2 else "above"
        for row in rows[::-1] if sweep % 2 else rows:
            row.sort(key=lambda spot: fmean(each.x for each in getattr(spot, side) or [spot]))
            _swap_neighbours(_numbered(row))
        crossings = sum(_cost(a, b) for row in rows for a, b in combinations(row, 2))
        found.append((crossings, [list(row) for row in rows]))
    return min(found, key=lambda each: each[0])


def _numbered(row: list[Spot]) -> list[Spot]:
    for place, spot in enumerate(row):
        spot.x = place
    return row


def _swap_neighbours(row: list[Spot]) -> None:
    for at in [*range(len(row) - 1)] * 2:
        a, b = row[at], row[at + 1]
        if _cost(b, a) < _cost(a, b):
            row[at], row[at + 1], a.x, b.x = b, a, b.x, a.x


def _cost(left: Spot, right: Spot) -> int:
    sides = ((left.above, right.above), (left.below, right.below))
    crossings = sum(a.x > b.x for ours, theirs in sides for a in ours for b in theirs)
    return 2 * crossings + sum(parent.below == [right, left] for parent in left.above)


def _wanted(spot: Spot) -> float:
    """Amid its neighbours. The lanes of one edge pull hardest, so that long edges run straight."""
    near = spot.above + spot.below or [spot]
    return fmean([each.x for each in near], [1 if each.width or spot.width else 8 for each in near])


def _space(row: list[Spot], wanted: Sequence[float], gap: float) -> None:
    """As near the wanted places as their order and widths allow: those that clash move as one."""
    steps = ((a.width + b.width) / 2 + gap for a, b in pairwise(row))
    offsets = list(accumulate(steps, initial=0.0))
    blocks: list[list[float]] = []
    for place, offset in zip(wanted, offsets, strict=True):
        blocks.append([place - offset])
        while len(blocks) > 1 and fmean(blocks[-2]) > fmean(blocks[-1]):
            blocks[-2:] = [blocks[-2] + blocks[-1]]
    shifts = (shift for block in blocks for shift in [fmean(block)] * len(block))
    for spot, shift, offset in zip(row, shifts, offsets, strict=True):
        spot.x = shift + offset
