"""Cases that other tools have got wrong."""

import math
from itertools import islice, pairwise

import pytest

import bddfta
from bddfta import Event, Gate, HouseEvent, analyze
from tests.helpers import close, texts

pytestmark = pytest.mark.usefixtures("backend")


def test_gas_leak_from_operators():
    L, V, I, R = (Event(name, 0.05) for name in "LVIR")
    result = analyze(L & (V & I | ~V & R))
    assert result.probability == close(2.5e-3)
    assert texts(result.cut_sets) == {"I L V", "L R"}
    assert texts(result.prime_implicants) == {"I L V", "L R ~V", "I L R"}
    assert result.prime_implicants.top(1)[0].probability == close(0.002375)
    for present in ("L R ~V", L & R & ~V, {"L", "R", "~V"}, bddfta.Product(["L", "R"], ["V"])):
        assert present in result.prime_implicants
    for absent in ("L R", "L R V", "L R ~V I", "L nobody", ""):
        assert absent not in result.prime_implicants


@pytest.mark.parametrize("top", ["left", "right"])
def test_both_sides_of_the_consensus_theorem(top):
    result = analyze(bddfta.example("consensus"), top=top)
    assert texts(result.prime_implicants) == {"A B", "C ~A", "B C"}
    assert result.probability == close(0.1 * 0.2 + 0.9 * 0.3)


@pytest.mark.parametrize(
    ("formula", "probability", "primes", "cut_sets", "monotone"),
    [
        ("A & B | A & ~B", 0.1, {"A"}, {"A"}, True),
        ("A | ~A & B | ~A & ~B", 1, {"(always)"}, {"(always)"}, True),
        ("A & ~A", 0, set(), set(), True),
        ("A & A", 0.1, {"A"}, {"A"}, True),
        ("A ^ A", 0, set(), set(), True),
        ("A", 0.1, {"A"}, {"A"}, True),
        ("~A", 0.9, {"~A"}, {"(always)"}, False),
        ("~(A & B) & C", 0.099, {"C ~A", "C ~B"}, {"C"}, False),
        ("true", 1, {"(always)"}, {"(always)"}, True),
    ],
)
def test_small_cases(formula, probability, primes, cut_sets, monotone):
    result = analyze(formula, probabilities=0.1)
    assert result.probability == close(probability)
    assert texts(result.prime_implicants) == primes
    assert texts(result.cut_sets) == cut_sets
    assert result.monotone == monotone


@pytest.mark.parametrize(
    ("formula", "each", "expected"),
    [
        ("atleast(4, a, b, c, d)", 1e-5, 1e-20),
        ("a | b | c", 1e-18, 3e-18),
        ("~(~a | ~b)", 1e-12, 1e-24),
        ("a & b | b & c | a & c", 1e-150, 3e-300),
        ("~a & ~b | ~b & ~c | ~a & ~c", 1 - 2**-50, 3 * 2**-100),
    ],
)
def test_no_digits_are_lost(formula, each, expected):
    assert analyze(formula, probabilities=each).probability == close(expected)


@pytest.mark.parametrize("n", range(1, 8))
def test_every_k_of_n(n):
    events = [Event(f"e{i}", 0.1) for i in range(n)]
    for k in range(n + 1):
        result = analyze(bddfta.atleast(k, *events))
        tail = sum(math.comb(n, i) * 0.1**i * 0.9 ** (n - i) for i in range(k, n + 1))
        assert result.probability == close(tail)
        assert result.cut_sets.by_order == {k: math.comb(n, k)}


def test_house_events_are_in_no_product():
    A, B = Event("A", 0.1), Event("B", 0.2)
    for state, expected in ((True, "A"), (False, "B")):
        mode = HouseEvent("mode", state)
        assert texts(analyze(mode & A | ~mode & B).prime_implicants) == {expected}


def test_events_without_probabilities_give_the_sets_shortest_first():
    result = analyze("A & B & C | D | E & F")
    assert result.probability is None
    assert [(str(p), p.probability) for p in result.cut_sets] == [
        ("D", None),
        ("E F", None),
        ("A B C", None),
    ]


def test_the_best_of_a_huge_family_come_without_the_rest():
    groups = [[Event(f"e{i}_{j}", 0.1 / (j + 1 + i / 50)) for j in range(10)] for i in range(30)]
    family = analyze(bddfta.all_of(*(bddfta.any_of(*group) for group in groups))).cut_sets
    assert family.count == 10**30
    first = list(islice(family, 500))
    assert set(first[0].failed) == {group[0].name for group in groups}
    assert set(first[1].failed) - set(first[0].failed) == {"e29_1"}
    assert len(set(first)) == 500
    assert all(a.probability >= b.probability * (1 - 1e-12) for a, b in pairwise(first))


def test_a_long_list_is_complete_and_in_order_across_bands():
    events = [Event(f"e{i}", (0, 0.01, 0.01, 0.3, 1, 0.007 * i)[i % 6]) for i in range(16)]
    listed = list(analyze(bddfta.atleast(5, *events)).cut_sets)
    assert len(set(listed)) == len(listed) == math.comb(16, 5)
    assert all(a.probability >= b.probability * (1 - 1e-12) for a, b in pairwise(listed))


def test_a_cutoff_keeps_a_product_that_rounding_puts_just_below():
    assert 0.1 * 0.7 < 0.07
    assert analyze(Event("a", 0.1) & Event("b", 0.7)).cut_sets.limit(cutoff=0.07).count == 1


def test_a_deep_tree_needs_no_recursion():
    top = Event("start", 0.5)
    expected = 0.5
    for level in range(3000):
        event = Event(f"e{level}", 0.5)
        top = Gate(f"g{level}", top & event if level % 2 else top | event)
        expected = expected / 2 if level % 2 else 0.5 + expected / 2
    result = analyze(top)
    assert result.probability == close(expected)
    assert result.cut_sets.count == 1501
