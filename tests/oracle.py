"""Brute force over truth tables. It shares no code with the package.

A tree is an event's name, a bool, or a tuple (operator, counts, inputs). A product is a pair of
frozensets, the failed and the working events. Arithmetic is exact.
"""

import itertools
import math
import random
from fractions import Fraction
from functools import cache

MONOTONE = ("and", "or", "and", "or", "atleast")
ALL = (*MONOTONE, *MONOTONE, "not", "not", "xor", "nand", "nor", "iff", "imply", "cardinality")


def random_tree(seed, operators=ALL, most_events=7):
    """A tree with shared gates and modules, and a probability for each of its events."""
    rng = random.Random(seed)
    fresh = [f"e{n}" for n in range(rng.randint(2, most_events))]
    rng.shuffle(fresh)
    unused, made = list(fresh), []
    while len(unused) > 1 or not made:
        operator = rng.choice(operators)
        inputs = []
        for _ in range({"not": 1, "imply": 2}.get(operator, rng.randint(2, 4))):
            if unused and rng.random() < 0.6:
                inputs.append(unused.pop(rng.randrange(len(unused))))
            elif rng.random() < 0.03:
                inputs.append(rng.random() < 0.5)
            else:
                inputs.append(rng.choice(fresh * 2 + made))
        low = rng.randint(1, len(inputs))
        counts = {"atleast": (low,), "cardinality": (low - 1, rng.randint(low - 1, len(inputs)))}
        made.append((operator, counts.get(operator, ()), tuple(inputs)))
        unused.append(made[-1])
    tree = made[-1]
    return tree, {name: rng.randint(1, 63) / 64 for name in events(tree)}


def text(tree):
    if not isinstance(tree, tuple):
        return str(tree)
    operator, counts, inputs = tree
    return f"{operator}({', '.join([*map(str, counts), *map(text, inputs)])})"


@cache
def events(tree):
    if isinstance(tree, tuple):
        return tuple(sorted({name for each in tree[2] for name in events(each)}))
    return (tree,) if isinstance(tree, str) else ()


def holds(tree, failed):
    if not isinstance(tree, tuple):
        return tree if isinstance(tree, bool) else tree in failed
    operator, counts, inputs = tree
    values = [holds(each, failed) for each in inputs]
    true, count = sum(values), len(values)
    return {
        "and": lambda: true == count,
        "or": lambda: true > 0,
        "not": lambda: true == 0,
        "nor": lambda: true == 0,
        "nand": lambda: true < count,
        "xor": lambda: true % 2 == 1,
        "iff": lambda: (count - true) % 2 == 0,
        "imply": lambda: not values[0] or values[1],
        "atleast": lambda: true >= counts[0],
        "cardinality": lambda: counts[0] <= true <= counts[1],
    }[operator]()


def subsets(names):
    sizes = range(len(names) + 1)
    return [frozenset(some) for size in sizes for some in itertools.combinations(names, size)]


@cache
def true_states(tree):
    return frozenset(state for state in subsets(events(tree)) if holds(tree, state))


def chance(states, q):
    return sum(
        math.prod(Fraction(p) if name in state else 1 - Fraction(p) for name, p in q.items())
        for state in states
    )


def probability(tree, q):
    return chance(true_states(tree), q)


def product_probability(product, q):
    failed, working = product
    return math.prod([Fraction(q[n]) for n in failed] + [1 - Fraction(q[n]) for n in working])


def covers(product, state):
    return product[0] <= state and not product[1] & state


def absorbed(products):
    return {
        one
        for one in products
        if not any(other != one and other[0] <= one[0] and other[1] <= one[1] for other in products)
    }


def cut_sets(tree):
    return absorbed({(state, frozenset()) for state in true_states(tree)})


@cache
def implicants(tree):
    names = events(tree)
    false_states = set(subsets(names)) - true_states(tree)
    candidates = (
        (failed, working)
        for failed in subsets(names)
        for working in subsets(sorted(set(names) - failed))
    )
    return {each for each in candidates if not any(covers(each, s) for s in false_states)}


def prime_implicants(tree):
    found = implicants(tree)
    return {
        (failed, working)
        for failed, working in found
        if not any((failed - {n}, working - {n}) in found for n in failed | working)
    }


def is_monotone(tree):
    true = true_states(tree)
    return all(state | {name} in true for state in true for name in events(tree))


def pairs(products):
    """The package's products in the oracle's form."""
    return {(frozenset(each.failed), frozenset(each.working)) for each in products}
