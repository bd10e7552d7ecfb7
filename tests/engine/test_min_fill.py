"""The tree decomposition, against the same elimination done on sets."""

import random
from array import array
from itertools import chain, combinations

import pytest

from bddfta.engine.budget import Budget
from bddfta.engine.kernels.min_fill import MinFill
from tests.helpers import close

COUNT, LEAVES = 24, 15


def decomposed(seed, is_relative):
    edges = random.Random(seed).sample(list(combinations(range(COUNT), 2)), 20 + 3 * seed)
    return edges, MinFill(COUNT, array("i", chain(*edges)), seed, Budget(), is_relative)


@pytest.mark.parametrize("is_relative", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_each_vertex_goes_by_its_rule_and_has_its_parent(seed, is_relative):
    edges, tree = decomposed(seed, is_relative)
    near = {v: {a + b - v for a, b in edges if v in (a, b)} for v in range(COUNT)}

    def score(vertex):
        fill = sum(b not in near[a] for a, b in combinations(near[vertex], 2))
        return fill / max(1, len(near[vertex])) if is_relative else fill

    widths = []
    for vertex in sorted(near, key=tree.position.__getitem__):
        assert score(vertex) <= min(map(score, near)) * (1.31 if is_relative else 1)
        bag = near.pop(vertex)
        assert tree.parent[vertex] == min(bag, key=tree.position.__getitem__, default=-1)
        widths.append(len(bag))
        for other in bag:
            near[other] = (near[other] | bag) - {other, vertex}
    assert tree.width == max(widths)


@pytest.mark.parametrize("seed", range(10))
def test_the_places_go_down_the_tree_with_the_smaller_part_first(seed):
    edges, tree = decomposed(seed, False)

    def preorder(vertex):
        parts = [preorder(each) for each in range(COUNT) if tree.parent[each] == vertex]
        parts.sort(key=lambda part: (sum(v < LEAVES for v in part), -tree.position[part[0]]))
        return [vertex, *chain(*parts)]

    order, places = preorder(-1)[1:], tree.places(LEAVES)
    assert list(places) == [order.index(vertex) for vertex in range(COUNT)]
    spans = [sorted((places[a], places[b])) for a, b in edges]
    widths = [len({a for a, b in spans if a <= places[leaf] < b}) for leaf in range(LEAVES)]
    assert tree.forecast(places, LEAVES, 1.5) == close(sum(1.5**width for width in widths))
