"""Right answers from the truth table, damaged in each way."""

import itertools
import random

import pytest

import bddfta
from bddfta import Product, audit
from tests import oracle
from tests.analysis.test_paper import ESTIMATES, GAS_LEAK
from tests.helpers import close, texts


def cases():
    """(tree, model, right products, whether they are judged as cut sets), with enough to damage."""
    for seed in range(150):
        tree, q = oracle.random_tree(seed, oracle.ALL, 6)
        model = bddfta.parse(oracle.text(tree)).with_probabilities(q)
        yield tree, q, model, oracle.cut_sets(tree), True
        primes = oracle.prime_implicants(tree)
        if sum(bool(working) for _, working in primes) > 1:
            yield tree, q, model, primes, False


def listed(products):
    return [
        Product(failed, working)
        for failed, working in sorted(products, key=lambda p: [*map(sorted, p)])
    ]


def kinds(found):
    return [finding.kind for finding in found.findings]


def causes(tree, product, as_cut_set):
    return oracle.holds(tree, product[0]) if as_cut_set else product in oracle.implicants(tree)


def test_a_right_answer_agrees():
    for tree, q, model, right, _ in cases():
        probability = f"{float(oracle.probability(tree, q)):.6e}"
        found = audit(model, products=listed(right), probability=probability, count=len(right))
        assert (found.verdict, found.findings) == ("agrees", ())


def test_an_added_product_is_no_implicant_or_not_minimal():
    seen = set()
    for tree, q, model, right, as_cut_set in cases():
        rng = random.Random(oracle.text(tree))
        signs = {name: rng.choice((0, 2) if as_cut_set else (0, 1, 2)) for name in q}
        extra = tuple(frozenset(n for n in q if signs[n] == side) for side in (0, 1))
        if extra in right:
            continue
        (finding,) = audit(model, products=listed({*right, extra})).findings
        seen.add(finding.kind)
        assert oracle.pairs(finding.products) == {extra}
        if causes(tree, extra, as_cut_set):
            (smaller,) = oracle.pairs([finding.smaller])
            assert finding.kind == "not_minimal"
            assert smaller in right
            assert smaller[0] <= extra[0] and smaller[1] <= extra[1]
        else:
            assert finding.kind == "not_an_implicant"
            assert oracle.covers(extra, set(finding.witness))
            assert not oracle.holds(tree, set(finding.witness))
    assert seen == {"not_minimal", "not_an_implicant"}


def test_a_dropped_product_is_missing():
    for _, q, model, right, _ in cases():
        for dropped in oracle.pairs(listed(right)[:1]):
            (finding,) = audit(model, products=listed(right - {dropped})).findings
            assert (finding.kind, oracle.pairs(finding.products)) == ("missing", {dropped})
            union = [oracle.estimates(each, q)["union"] for each in (right, right - {dropped})]
            assert finding.probability_lost == close(union[0] - union[1])


def test_duplicates_unknown_events_and_wrong_numbers():
    for tree, q, model, right, _ in itertools.islice(cases(), 80):
        products = listed(right)
        for damage, kind in ((products[:1], "duplicate"), ([Product(["nobody"])], "unknown_event")):
            found = audit(model, products=products + damage)
            assert (found.verdict, kinds(found)) == (
                ("disagrees", [kind]) if damage else ("agrees", [])
            )
        found = audit(model, probability=f"{float(oracle.probability(tree, q)) * 0.83 + 1e-5:.9e}")
        assert (found.verdict, kinds(found)) == ("disagrees", ["wrong_probability"])
        assert kinds(audit(model, count=1000)) == ["wrong_count"]


def test_truncation_is_recognised_and_named():
    q = {"a": 1e-5, "b": 0.1, "c": 0.2, "d": 0.3, "e": 0.3, "f": 0.3, "g": 1e-3}
    model = bddfta.parse("a | b & c | d & e & f | b & g & d").with_probabilities(q)
    by_order = audit(model, products=["a", "b c"], probability="2.001000e-2")
    assert (by_order.verdict, by_order.findings[0].max_order, by_order.safe_side) == (
        "approximates",
        2,
        False,
    )
    assert ("cut_sets", "rare_event", 2) in [
        (m.family, m.estimate, m.max_order) for m in by_order.matches
    ]
    by_cutoff = audit(model, products=["b c", "d e f"])
    assert (by_cutoff.verdict, by_cutoff.findings[0].cutoff) == ("approximates", 0.01)
    assert audit(model, products=["a", "d e f", "b g d"]).verdict == "disagrees"
    assert audit(model, count=2).findings[0].max_order == 2


@pytest.mark.parametrize("family", list(GAS_LEAK)[:3])
@pytest.mark.parametrize("column", range(4))
def test_each_figure_of_the_papers_table_is_matched(family, column):
    figure = GAS_LEAK[family][1][column]
    found = audit(bddfta.example("gas-leak"), probability=f"{figure:.6E}")
    expected = {
        (f, e)
        for f, (_, row) in GAS_LEAK.items()
        for e, value in zip(ESTIMATES, row, strict=True)
        if value == figure
    }
    assert {(m.family, m.estimate) for m in found.matches if m.family} == expected
    assert found.verdict == ("agrees" if figure == 0.0025 else "approximates")
    assert found.safe_side == (None if figure == 0.0025 else figure > 0.0025)


def test_the_tree_multiplied_out_is_recognised():
    found = audit(bddfta.example("gas-leak"), products=["L V I", "L ~V R"])
    assert (found.verdict, found.family) == ("approximates", "boolean_products")
    assert (texts(found.findings[0].products), found.findings[0].probability_lost) == ({"I L R"}, 0)


def test_an_event_that_is_not_under_the_top():
    found = audit(bddfta.example("gas-leak"), top="downstream", products=["V I", "V I L", "R"])
    assert sorted(kinds(found)) == ["not_an_implicant", "not_minimal"]


def test_many_products_across_batches():
    names = [f"e{n}" for n in range(24)]
    products = [" ".join(each) for each in itertools.combinations(names, 5)]
    random.Random(1).shuffle(products)
    found = audit(f"atleast(5, {', '.join(names)})", products=[*products[1:], products[1], *names])
    assert {
        kind: sum(f.count for f in found.findings if f.kind == kind) for kind in kinds(found)
    } == {"duplicate": 1, "not_an_implicant": 24, "missing": 1}


@pytest.mark.parametrize(
    ("name", "flag", "claim", "verdict", "kind"),
    [
        ("das9204", "--probability", "6.07651E-08", "disagrees", "wrong_probability"),
        ("jbd9601", "--count", "150436", "disagrees", "wrong_count"),
        ("edf9206", "--count", "385825320", "approximates", "missing"),
        ("das9209", "--count", "8.20E+10", "agrees", None),
    ],
)
def test_the_published_aralia_table(cli, corpus, name, flag, claim, verdict, kind):
    run = cli("audit", corpus / "aralia" / f"{name}.xml", flag, claim, "--format", "json")
    assert (run.status, run.result["verdict"]) == (int(verdict == "disagrees"), verdict)
    expected = [(kind, 20 if kind == "missing" else None)] if kind else []
    assert [(each["kind"], each["max_order"]) for each in run.result["findings"]] == expected
