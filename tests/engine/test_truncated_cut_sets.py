"""Cut sets within a limit, found with no BDD, against the truth table."""

import pytest

import bddfta
from bddfta.analysis import cut_sets
from bddfta.api import families
from bddfta.engine.compile import Compilation
from tests import oracle
from tests.helpers import close, seeds


@pytest.fixture(autouse=True)
def no_diagram(monkeypatch):
    for module in (cut_sets, families):
        monkeypatch.setattr(module, "are_quick", lambda structure: False)
    monkeypatch.setattr(Compilation, "is_easy", False)
    monkeypatch.setattr(Compilation, "has_diagram_within", lambda *_: False)
    monkeypatch.setattr(Compilation, "diagram", property(lambda _: pytest.fail("a BDD is built")))


def cases(count):
    for seed in seeds(count):
        operators = oracle.MONOTONE if seed % 4 == 0 else oracle.ALL
        tree, q = (oracle.random_tree if seed % 3 == 0 else oracle.tangled_tree)(seed, operators)
        yield tree, q, bddfta.analyze(oracle.text(tree), probabilities=q)


@pytest.mark.parametrize(
    ("order", "cutoff"),
    [(0, None), (1, None), (3, None), (None, 1e-2), (None, 1e-5), (2, 1e-3), (None, 1)],
)
def test_limits(order, cutoff):
    for tree, q, result in cases(100):
        whole, family = oracle.cut_sets(tree), result.cut_sets.limit(order, cutoff)
        kept = {
            each
            for each in whole
            if (order is None or len(each[0]) <= order)
            and oracle.product_probability(each, q) >= (cutoff or 0) * (1 - 1e-12)
        }
        assert oracle.pairs(family) == kept, oracle.text(tree)
        assert family.truncated or kept == whole
        for name, value in oracle.estimates(kept, q).items():
            assert getattr(family.estimates, name) == close(value), name


def test_the_most_probable():
    for tree, q, result in cases(100):
        ranked = sorted(oracle.product_probability(each, q) for each in oracle.cut_sets(tree))
        if ranked and ranked[0]:
            best = result.cut_sets.top(3)
            assert [each.probability for each in best] == [*map(close, ranked[::-1][:3])]
            assert oracle.pairs(best) <= oracle.cut_sets(tree)


def test_the_shortest_where_events_have_no_probability():
    best = bddfta.analyze("a & b & c | (a | d) & ~c & e | f & g & h & i").cut_sets.top(3)
    assert [str(each) for each in best] == ["a e", "d e", "a b c"]


def test_a_failure_that_only_a_negation_asks_for():
    """Ignoring the negations would give A, which is no cut set, and never A B."""
    result = bddfta.analyze("(A | C) & ~((A | D) & ~B) & ~(C & ~D)", probabilities=0.1)
    assert {str(each) for each in result.cut_sets.limit(2)} == {"A B"}
