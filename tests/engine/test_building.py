import pytest

from bddfta.engine import installation, race
from bddfta.engine.backend import cudd_access, manager
from bddfta.engine.installation import backend as chosen_backend
from tests import oracle
from tests.helpers import close, random_case

with_cudd = pytest.mark.skipif(chosen_backend() != "cudd", reason="dd has no CUDD here")


def check_random_trees():
    for seed in range(80):
        tree, q, result = random_case(seed, oracle.ALL, 9)
        assert result.probability == close(oracle.probability(tree, q)), seed
        assert oracle.pairs(result.cut_sets) == oracle.cut_sets(tree), seed


@pytest.mark.parametrize("index", range(4))
def test_every_order_gives_the_right_answer(monkeypatch, index):
    orders = race.candidate_orders
    monkeypatch.setattr(race, "candidate_orders", lambda *given: orders(*given)[: index + 1][-1:])
    check_random_trees()


def test_builds_that_are_stopped_and_resumed(monkeypatch, backend):
    monkeypatch.setattr(race, "first_allowance", lambda module: 1)
    monkeypatch.setattr(race, "_LEADERS_SHARE", 2)
    monkeypatch.setattr(race, "_SMALLEST_LEAD", 0)
    check_random_trees()


@with_cudd
def test_without_access_beneath_dd(monkeypatch):
    monkeypatch.setattr(cudd_access, "attach", lambda bdd: None)
    check_random_trees()


@with_cudd
@pytest.mark.skipif(not installation.COMPILED, reason="the direct walk is compiled code")
def test_the_direct_walk_is_used_only_while_it_agrees_with_dd(monkeypatch):
    check = manager._direct_walk_is_right.__wrapped__
    assert check()
    monkeypatch.setattr(
        "bddfta.engine.kernels.cudd_walk.copy_nodes", lambda roots, *_: [0] * len(roots)
    )
    monkeypatch.setattr(manager, "_direct_walk_is_right", check)
    assert not check()
    check_random_trees()
