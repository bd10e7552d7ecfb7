"""Every figure of H. Jahanian, "Basic Computations in Fault Tree Analysis"."""

import math

import pytest

import bddfta
from bddfta import Dormant, Event, LimitError, Recurring, Repairable, analyze
from tests.helpers import close, texts

ESTIMATES = ("union", "esary_proschan_common", "esary_proschan", "rare_event")
GAS_LEAK = {
    "boolean_products": ({"I L V", "L R ~V"}, (2.500000e-3, 2.494063e-3, 2.499703e-3, 2.500000e-3)),
    "cut_sets": ({"I L V", "L R"}, (2.618750e-3, 2.618750e-3, 2.624688e-3, 2.625000e-3)),
    "prime_implicants": (
        {"I L V", "L R ~V", "I L R"},
        (2.500000e-3, 2.612827e-3, 2.624391e-3, 2.625000e-3),
    ),
    "negations_ignored": ({"I L V", "L R"}, (2.618750e-3, 2.618750e-3, 2.624688e-3, 2.625000e-3)),
}


@pytest.mark.parametrize(
    ("names", "q", "w"),
    [
        ("S1 S2 S3", 8.75887939751e-4, 4.9956205603e-8),
        ("L1", 5.6e-4, 0),
        ("R1", 4.799997696e-7, 5.99999712e-8),
        ("V1 V2", 6.5531610639e-3, 1.4901702584e-6),
    ],
)
def test_the_safety_functions_events(names, q, w):
    for name in names.split():
        result = analyze(bddfta.example("sif"), top=name)
        assert (result.probability, result.frequency or 0) == (close(q, 1e-10), close(w, 1e-10))


def test_the_safety_function():
    result = analyze(bddfta.example("sif"))
    expected = {
        "S1 S3": (7.67179683002e-7, 8.75120760068e-11),
        "S2 S3": (7.67179683002e-7, 8.75120760068e-11),
        "R1 S1": (4.20426009276e-10, 5.25772301267e-11),
        "R1 S2": (4.20426009276e-10, 5.25772301267e-11),
        "L1 S3": (4.90497246261e-7, 2.79754751377e-11),
        "L1 R1": (2.68799870976e-10, 3.3599983872e-11),
        "V1 V2": (4.29439199294e-5, 1.95306514319e-8),
    }
    assert {str(p): (p.probability, p.frequency) for p in result.cut_sets} == {
        name: (close(q, 1e-10), close(w, 1e-10)) for name, (q, w) in expected.items()
    }
    assert result.probability == close(4.49682666179e-5, 1e-10)
    assert result.cut_sets.estimates.esary_proschan == close(4.49697978472e-5, 1e-10)
    assert result.cut_sets.estimates.rare_event == close(4.49698861935e-5, 1e-10)
    assert result.frequency == close(1.98719119517e-8, 1e-10)
    assert result.cut_sets.frequency == close(1.98723507142e-8, 1e-10)
    assert result.coherence.coherent


@pytest.mark.parametrize("name", GAS_LEAK)
def test_the_gas_leak_table(name):
    result = analyze(bddfta.example("gas-leak"))
    products, figures = GAS_LEAK[name]
    assert texts(getattr(result, name)) == products
    row = result.compare().families[name]
    assert [row.figures[each].value for each in ESTIMATES] == [close(f, 3e-7) for f in figures]
    below = [each for each in ESTIMATES if row.figures[each].underestimates]
    assert below == (list(ESTIMATES[1:3]) if name == "boolean_products" else [])
    assert row.chain.holds == (name != "boolean_products")
    assert row.chain.guaranteed == (name in ("cut_sets", "negations_ignored"))


def test_the_gas_leaks_consensus_term_and_witness():
    result = analyze(bddfta.example("gas-leak"))
    (consensus,) = [each for each in result.compare().differences if each.consensus]
    assert (texts(consensus.products), consensus.families) == ({"I L R"}, ("prime_implicants",))
    assert result.coherence.witnesses == {"V": ("L", "R", "V")}
    assert result.importance["V"].birnbaum == 0


def test_frequencies_of_and_or_not():
    A, B = (Event(name, Recurring("0.01 /y", "5 h")) for name in "AB")
    both = 2 * 0.01 * 0.05 / 8760
    assert analyze(A).probability == close(0.05 / 8760)
    assert analyze(A & B).frequency * 8760 == close(both) == close(1.14e-7, 2e-3)
    assert analyze(A | B).frequency * 8760 == close(0.02 - both)
    assert analyze(~B).frequency * 8760 == close(0.01)


def test_the_two_sides_of_the_consensus_theorem():
    left, right = (analyze(bddfta.example("consensus"), top=top) for top in ("left", "right"))
    assert texts(left.boolean_products) == {"A B", "C ~A"}
    assert texts(right.boolean_products) == {"A B", "C ~A", "B C"}
    assert texts(left.prime_implicants) == texts(right.prime_implicants)


def test_inclusion_exclusion_terms_need_not_shrink():
    family = analyze(" | ".join("abcdefghij"), probabilities=0.9).cut_sets
    series = family.inclusion_exclusion(3)
    assert series.terms == (close(9), close(36.45), close(87.48))
    assert (series.lower, series.upper, series.complete) == (0, 1, False)
    assert family.inclusion_exclusion().upper == close(1 - 1e-10)


def test_too_many_intersections_are_refused_at_once():
    family = analyze(
        f"atleast(20, {', '.join(f'e{n}' for n in range(40))})", probabilities=0.1
    ).cut_sets
    assert family.inclusion_exclusion(1).terms == (close(math.comb(40, 20) * 1e-20),)
    with pytest.raises(LimitError, match="term 2"):
        family.inclusion_exclusion()


@pytest.mark.parametrize(
    ("model", "q"),
    [
        (Dormant(1e-12, 10), 4.99999999998333e-12),
        (Dormant(1e-3, 1000, 50, simplified=True), math.exp(-1)),
        (Dormant(1e-4, 999), 1 + math.expm1(-0.0999) / 0.0999),
        (Dormant(0, 10, 8), 0),
        (Repairable(0, 8), 0),
        (Repairable(0), 0),
        (Repairable(1e-3, 0), 0),
        (Repairable(1e-4), 1 - math.exp(-0.876)),
        (Repairable(1e-22, "1 y"), 1e-22 * 8760 * (1 - math.exp(-1))),
    ],
)
def test_limit_cases_of_the_event_models(model, q):
    assert analyze(Event("e", model)).probability == close(q)


def test_a_nearly_certain_failure_keeps_its_complement():
    assert analyze(~Event("e", Repairable(0.1)), mission_time=1000).probability == close(
        math.exp(-100)
    )


def test_coherence_is_decided_on_the_function():
    coherence = analyze("A & B | A & ~B").coherence
    assert (coherence.monotone, coherence.irrelevant, coherence.coherent) == (True, ("B",), False)
    assert analyze("~(~A | ~B)").coherence.coherent
    assert texts(analyze("A & ~A").negations_ignored) == {"A"}
    assert texts(analyze("A | ~A | B").boolean_products) == {"(always)"}


def test_importance_has_the_right_sign():
    importance = analyze("~a & b", probabilities={"a": 0.1, "b": 0.2}).importance
    a, b = importance["a"], importance["b"]
    assert (b.birnbaum, a.birnbaum, b.raw, b.rrw) == (close(0.9), close(-0.2), close(5), math.inf)


def test_tiny_figures_survive_in_every_estimate_and_in_importance():
    estimates = analyze("a | b | c", probabilities=1e-18).cut_sets.estimates
    assert [getattr(estimates, name) for name in ESTIMATES] == [close(3e-18)] * 4
    for tiny in "abc":
        q = {"a": 0.5, "b": 0.5, "c": 0.5, "d": 0.5, tiny: 1e-30}
        importance = analyze("a & b | b & c | c & d", probabilities=q).importance
        assert importance["a"].birnbaum == close(q["b"] * (1 - q["c"]))
        assert importance["d"].birnbaum == close(q["c"] * (1 - q["b"]))
