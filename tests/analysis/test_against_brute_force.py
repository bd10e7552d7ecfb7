import math
from fractions import Fraction

import pytest

import bddfta
from tests import oracle
from tests.helpers import close, random_case, seeds

LOTS = [range(start, start + len(seeds(50))) for start in range(0, 250, 50)]
FAMILIES = ("boolean_products", "cut_sets", "prime_implicants", "negations_ignored")


def near(expected):
    """For differences, whose true value may be 0 by cancellation."""
    return pytest.approx(float(expected), rel=1e-9, abs=1e-14)


@pytest.mark.parametrize("lot", LOTS)
def test_families_and_their_estimates(lot):
    for seed in lot:
        tree, q, result = random_case(seed, oracle.ALL, 6)
        for name in FAMILIES:
            family, products = getattr(result, name), getattr(oracle, name)(tree)
            assert oracle.pairs(family) == products, (seed, name)
            expected = oracle.estimates(products, q)
            for estimate, value in expected.items():
                assert getattr(family.estimates, estimate) == close(value), (seed, name, estimate)
            series = family.inclusion_exclusion(3)
            assert series.lower - 1e-12 <= expected["union"] <= series.upper + 1e-12
            if family.count < 10:
                assert family.inclusion_exclusion().upper == near(expected["union"])
            short = {each for each in products if len(each[0] | each[1]) <= 2}
            assert family.limit(2).estimates.union == close(oracle.estimates(short, q)["union"])


@pytest.mark.parametrize("lot", LOTS)
def test_importance(lot):
    for seed in lot:
        tree, q, result = random_case(seed)
        top, cut_sets = oracle.probability(tree, q), oracle.cut_sets(tree)
        total = sum(oracle.product_probability(each, q) for each in cut_sets)
        assert {name for name in q if oracle.critical_states(tree, name)} <= set(result.importance)
        for name, found in result.importance.items():
            failed, working = (oracle.probability(tree, q | {name: value}) for value in (1, 0))
            assert (found.given_failed, found.given_working) == (close(failed), close(working)), (
                seed
            )
            assert found.birnbaum == near(failed - working), seed
            if top:
                share = sum(oracle.product_probability(c, q) for c in cut_sets if name in c[0])
                assert found.criticality == near(Fraction(q[name]) * (failed - working) / top)
                assert found.diagnostic == close(Fraction(q[name]) * failed / top)
                assert found.raw == close(failed / top)
                assert found.rrw == (close(top / working) if working else math.inf)
                assert found.fussell_vesely == close(share / total)
            else:
                assert found.raw is found.rrw is found.fussell_vesely is None


@pytest.mark.parametrize("lot", LOTS)
def test_frequency(lot):
    for seed in lot:
        tree, q = oracle.random_tree(seed)
        w = {name: 2.0**-index for index, name in enumerate(q)}
        models = {name: bddfta.Recurring(w[name], q[name] / w[name]) for name in q}
        result = bddfta.analyze(oracle.text(tree), probabilities=models)
        exact = sum(w[name] * oracle.chance(oracle.critical_states(tree, name), q) for name in q)
        assert (result.frequency or 0) == close(exact, 1e-10), seed

        primes = oracle.prime_implicants(tree)
        chance = {each: oracle.product_probability(each, q) for each in primes}
        formula = sum(
            sum(w[n] * oracle.product_probability((f - {n}, g - {n}), q) for n in f | g)
            * math.prod(1 - chance[other] for other in primes - {(f, g)})
            for f, g in primes
        )
        assert (result.prime_implicants.frequency or 0) == close(formula, 1e-10), seed


@pytest.mark.parametrize("lot", LOTS)
def test_coherence(lot):
    for seed in lot:
        tree, q, result = random_case(seed)
        found, true = result.coherence, oracle.true_states(tree)
        assert set(found.irrelevant) == {n for n in q if not oracle.critical_states(tree, n)}, seed
        assert found.occurs_with_all_failed == oracle.holds(tree, set(q))
        assert found.occurs_with_none_failed == oracle.holds(tree, set())
        assert set(found.witnesses) == {n for n in q if any(s | {n} not in true for s in true)}, (
            seed
        )
        for name, state in found.witnesses.items():
            assert not oracle.holds(tree, set(state)), seed
            assert oracle.holds(tree, set(state) - {name}), seed


@pytest.mark.parametrize("operators", [oracle.MONOTONE, oracle.ALL], ids=["monotone", "any"])
def test_the_chain_of_bounds_holds_wherever_it_is_promised(operators):
    for seed in seeds(150):
        tree, _, result = random_case(seed, operators, 6)
        comparison = result.compare()
        for row in comparison.families.values():
            assert row.chain.guaranteed or operators is oracle.ALL
            assert row.chain.holds or not row.chain.guaranteed, seed
        families = {name: getattr(oracle, name)(tree) for name in FAMILIES}
        partial = set.union(*families.values()) - set.intersection(*families.values())
        assert sum(each.count for each in comparison.differences) == len(partial)
        for difference in comparison.differences:
            for product in oracle.pairs(difference.products):
                assert difference.families == tuple(n for n in FAMILIES if product in families[n])


def test_a_probability_for_every_gate():
    for seed in seeds(60):
        parts = [oracle.random_tree(seed + offset)[0] for offset in (0, 1000, 2000)] + ["e0"]
        q = {f"e{n}": (n + 1) / 16 for n in range(7)}
        gates = [
            bddfta.Gate(f"g{n}", bddfta.parse(oracle.text(part)).gates["top"].formula)
            for n, part in enumerate(parts)
        ]
        model = bddfta.Model.of(bddfta.any_of(*gates))
        found = bddfta.analyze(model, probabilities={name: q[name] for name in model.events}).gates
        for name, part in [
            *zip(["g0", "g1", "g2", "g3"], parts, strict=True),
            ("top", ("or", (), tuple(parts))),
        ]:
            assert found[name] == close(
                oracle.probability(part, {n: q[n] for n in oracle.events(part)})
            )
