"""Dicts, DataFrames, and indexing."""

import json
import math
import subprocess
import sys
from itertools import islice

import pandas as pd
import pytest

import bddfta
from tests.helpers import ROOT

JSON = ("--format", "json")


def analyzed(example):
    return bddfta.analyze(bddfta.example(example))


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--importance --gates --limit 1", {"importance": True, "gates": True, "limit": 1}),
        (
            "--products prime-implicants --cutoff 1e-3",
            {"products": "prime_implicants", "cutoff": 1e-3},
        ),
    ],
)
def test_a_result_is_as_in_the_json(cli, flags, options):
    expected = cli("analyze", "--example", "gas-leak", *flags.split(), *JSON).result
    result = analyzed("gas-leak")
    result.to_dict(max_order=1)  # must leave nothing behind
    assert result.to_dict(**options) == expected


def test_the_parts_are_as_in_the_json(cli):
    result, leak = analyzed("gas-leak"), ("--example", "gas-leak", *JSON)
    expected = cli("analyze", *leak, "--importance", "--gates").result
    for part in ("cut_sets", "prime_implicants", "importance", "gates"):
        assert getattr(result, part).to_dict() == expected[part]
    assert result.importance["L"].to_dict() == expected["importance"]["L"]
    expected = cli("compare", *leak, "--terms", 2).result
    assert result.compare().to_dict().items() >= expected["comparison"].items()
    assert result.coherence.to_dict() == expected["coherence"]
    primes, record = result.prime_implicants, expected["prime_implicants"]
    assert primes.estimates.to_dict() == record["estimates"]
    assert primes.inclusion_exclusion(2).to_dict() == record["inclusion_exclusion"]
    audit = bddfta.audit(bddfta.example("gas-leak"), count=7)
    assert audit.to_dict() == cli("audit", *leak, "--count", 7).result
    assert (
        bddfta.explain(result, "bdd").to_dict() == cli("explain", *leak, "--method", "bdd").result
    )


@pytest.mark.filterwarnings("ignore::bddfta.BddftaWarning")
def test_a_curve_and_a_sample(cli):
    result, sif = analyzed("sif"), ("--example", "sif", *JSON)
    curve, sample = result.curve(5), result.sample(3)
    assert curve.to_dict() == cli("curve", *sif, "--points", 5).result["curve"]
    assert sample.to_dict() == cli("sample", *sif, "--trials", 3).result["sample"]
    columns = {
        "time": curve.times,
        "probability": curve.probabilities,
        "frequency": curve.frequencies,
    }
    assert curve.to_frame().to_dict("list") == {key: [*each] for key, each in columns.items()}
    assert sample.to_frame()["probability"].tolist() == pytest.approx([result.probability] * 3)


def test_a_total(cli):
    total = bddfta.total(bddfta.example("loss-of-cooling"), end_state="core-damage")
    run = cli(
        "analyze", "--example", "loss-of-cooling", "--total", "--end-state", "core-damage", *JSON
    )
    assert total.to_dict() == run.results[-1]
    assert total.to_frame()["amount"].sum() == pytest.approx(total.annual_frequency)
    cut_sets = total.to_frame("cut_sets")[["sequence", "annual_frequency"]].values.tolist()
    assert cut_sets == [[each.sequence, each.annual_frequency] for each in total.cut_sets]
    assert [*total.to_frame("importance").index] == [*total.importance]


def test_an_outcome_holds_its_error_as_data():
    (outcome,) = bddfta.analyze_each(["absent.xml"])
    assert json.loads(json.dumps(outcome.to_dict()))["error"] == outcome.error.to_dict()
    assert outcome.error.to_dict()["file"] == "absent.xml"


def test_frames_of_a_small_tree():
    result = bddfta.analyze("A & ~B | C", probabilities={"A": 0.5, "B": 0.25, "C": 0.125})
    frame = result.prime_implicants.to_frame()
    assert frame.drop(columns="frequency").values.tolist() == [
        ["A ~B", 2, 0.375, ("A",), ("B",)],
        ["C", 1, 0.125, ("C",), ()],
    ]
    assert math.isnan(frame["frequency"][0])
    assert result.importance.to_frame().loc["C", "birnbaum"] == 0.625
    assert result.gates.to_frame().loc["top", "probability"] == 0.453125
    row = result.compare().to_frame().loc["cut_sets", "rare_event"]
    assert row.tolist() == [2, 0.453125, 0.625, pytest.approx(0.625 / 0.453125 - 1), False]


def test_frames_with_nothing_in_them_keep_their_columns():
    full, empty = (bddfta.analyze(each).cut_sets.to_frame() for each in ("A", "A & ~A"))
    assert empty.empty and [*empty] == [*full]
    assert bddfta.analyze("A").compare().to_frame()["value"].isna().all()
    assert bddfta.analyze("A", probabilities=0.5).curve(2).to_frame()["frequency"].isna().all()


def test_without_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    result = bddfta.analyze("A", probabilities={"A": 0.5})
    for table in (result.cut_sets, result.importance):
        with pytest.raises(bddfta.InputError, match=r"needs pandas .*pip install pandas"):
            table.to_frame()


def test_only_a_frame_imports_pandas():
    script = (
        "import sys, bddfta; result = bddfta.analyze('A', probabilities={'A': 0.5});"
        "result.to_dict(); result.importance.to_dict(); sys.exit('pandas' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0


@pytest.mark.parametrize(
    "table",
    [
        pd.Series({"A": 0.5, "B": 0.25}),
        pd.Series({"A": 0.5, "B": 0.25}).to_frame(),
        pd.DataFrame({"probability": [0.25, "50%"]}, index=["B", "A"]),
        pd.DataFrame({"Probability": [0.5, 0.25], "Name": ["A", "B"]}),
        pd.DataFrame({"A": [0.5], "B": [0.25]}),
    ],
)
def test_probabilities_from_pandas(table):
    assert bddfta.analyze("A & ~B", probabilities=table).probability == 0.375
    assert bddfta.analyze(bddfta.parse("A & ~B").with_probabilities(table)).probability == 0.375


def test_a_series_of_one_value_is_for_its_own_event():
    model = bddfta.parse("A & B").with_probabilities(0.5)
    assert bddfta.analyze(model, probabilities=pd.Series({"A": 0.25})).probability == 0.125


def test_parameters_from_pandas():
    model = bddfta.parse("A & B").with_probabilities(bddfta.Parameter("q", 0.1))
    for values in (pd.Series({"q": 0.5}), pd.DataFrame({"parameter": ["q"], "value": [0.5]})):
        assert bddfta.analyze(model.with_parameters(values)).probability == 0.25


def test_states_from_pandas():
    model = bddfta.parse("A & B | C")
    for states in (
        pd.Series({"A": True, "C": False}),
        pd.DataFrame({"name": [*"AC"], "state": [1, 0]}),
    ):
        assert [*map(str, bddfta.analyze(model.with_states(states)).cut_sets)] == ["B"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (pd.DataFrame({"rate": [1e-6]}, index=["A"]), "has the columns rate"),
        (pd.DataFrame({"name": ["A"], "probability": [0.5], "rate": [1e-6]}), "has the columns"),
        (pd.Series([0.5, 0.25], index=["A", "A"]), "several values for A"),
        (pd.Series({"A": 0.5, "B": None}, dtype=object), "no value for B"),
        (pd.Series([0.5, 0.25]), "each name in probabilities must be text, not 0"),
    ],
)
def test_a_doubtful_table_is_refused(table, message):
    with pytest.raises(bddfta.InputError, match=message):
        bddfta.analyze("A & B", probabilities=table)


def choices(count):
    """A family of 2 ** count products."""
    tree = " & ".join(f"(a{n} | b{n})" for n in range(count))
    figures = {f"{side}{n}": q for n in range(count) for side, q in (("a", 0.5), ("b", 0.25))}
    return bddfta.analyze(tree, probabilities=figures).cut_sets


def test_indices_and_slices_are_those_of_the_list():
    family = choices(4)
    products, ends = list(family), (None, -20, -3, 0, 5, 16, 10**30)
    assert [family[place] for place in range(-16, 16)] == products * 2
    assert [*reversed(family)] == products[::-1]
    for part in (slice(a, b, step) for a in ends for b in ends for step in (None, 3, -2, 10**30)):
        assert family[part] == products[part]
    for place in (16, -17):
        with pytest.raises(IndexError):
            family[place]
    for wrong in ("a0", None, 1.5, slice("a", None), slice(None, None, 0)):
        with pytest.raises(bddfta.InputError):
            family[wrong]


def test_a_huge_family():
    family = choices(70)
    assert family[0].probability == 0.5**70 and family[70].probability == 0.5**71
    assert family[71:74] == list(islice(family, 71, 74))
    assert len(family.to_frame(3)) == 3 and family.to_dict()["count"] == 2**70
    for too_much in (lambda: family[-1], lambda: family[5:], family.to_frame):
        with pytest.raises(bddfta.LimitError):
            too_much()
    with pytest.raises(OverflowError):
        len(family)


def test_what_is_in_a_product():
    product, (L, V) = bddfta.Product(["L", "pump 1"], ["V"]), map(bddfta.Event, "LV")
    assert all(each in product for each in ("L", "pump 1", "V", "~V", L, V, ~V))
    assert not any(each in product for each in ("pump", "~L", "", ~L))
    for wrong in (None, L & V, ~(L & V)):
        with pytest.raises(bddfta.InputError):
            _ = wrong in product


def test_importance_is_a_read_only_mapping():
    importance = bddfta.analyze("A | B", probabilities={"A": 0.25, "B": 0.5}).importance
    with pytest.raises(TypeError):
        importance["A"] = None
    assert importance == dict(importance) == importance.copy() == importance | {} == {} | importance
    assert [*reversed(importance)] == [*reversed(importance.keys())] == ["A", "B"]
