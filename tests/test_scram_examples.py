"""Every example model that comes with Debian's SCRAM, held against SCRAM."""

import warnings

import pytest

import bddfta
from tests.helpers import SCRAM_FILES, close, needs_scram, scram_probabilities

pytestmark = needs_scram
MODELS = [
    "BSCU/BSCU",
    "HIPPS/HIPPS",
    "Lift/lift",
    "SmallTree/SmallTree",
    "Theatre/theatre",
    "ne574/ne574",
    "Baobab/baobab1,baobab1-basic-events",
    "Baobab/baobab2,baobab2-basic-events",
    "Chinese/chinese,chinese-basic-events",
    "Chinese/chinese,high-prob",
    "Chinese/chinese,mcs_prob",
    "Chinese/chinese,mixed_mcs_prob",
    "EventTrees/attack",
    "EventTrees/attack,attack_alignment",
    "EventTrees/bcd",
    "EventTrees/gas_leak/gas_leak,gas_leak_reactive",
    "EventTrees/gas_leak/gas_leak_reactive",
    "ThreeMotor/three_motor",
    "ThreeMotor/three_motor,event_tree",
    "TwoTrain/two_train",
    "TwoTrain/two_train,event_tree",
    "TwoTrain/common_cause",
    "TwoTrain/substitutions",
    "TwoTrain/two_train_alignment",
]
LARGE = "CEA9601/CEA9601,CEA9601-basic-events"
REFUSED = {
    "TwoTrain/nondeclarative_substitutions": "<source>",
    "TwoTrain/config": "SCRAM configuration file",
    "EventTrees/mef_example": "undefined gate 'F'",
}


def files(model):
    folder, _, names = model.rpartition("/")
    return [SCRAM_FILES / "input" / folder / f"{name}.xml" for name in names.split(",")]


def probabilities(model, gates_too=False):
    results = bddfta.analyze_all(model)
    if gates_too and results[0].kind == "sequence":  # SCRAM gives them unasked
        results += [each for top in model.tops for each in bddfta.analyze_all(model, top=top)]
    return {(r.name, r.initiating_event, r.phase): r.probability for r in results}


def check_against_scram(ours, paths):
    theirs = scram_probabilities(*paths)
    assert ours == {key: close(value, 1e-5) for key, value in theirs.items()}


def test_no_example_is_left_out():
    covered = {path for model in [*MODELS, LARGE, *REFUSED] for path in files(model)}
    assert covered == set((SCRAM_FILES / "input").rglob("*.xml"))


@pytest.mark.parametrize("model", [*MODELS, pytest.param(LARGE, marks=pytest.mark.slow)])
def test_we_agree(model):
    check_against_scram(probabilities(bddfta.load(*files(model)), gates_too=True), files(model))


@pytest.mark.parametrize(("model", "name"), REFUSED.items())
def test_we_refuse_by_name(model, name):
    with pytest.raises(bddfta.InputError, match=name):
        bddfta.load(*files(model))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
def test_scram_reads_what_we_write(model, write):
    original = bddfta.load(*files(model))
    with warnings.catch_warnings(action="ignore"):
        path = write("copy.xml", bddfta.convert(original, "mef"))
    expected = probabilities(original)
    assert probabilities(bddfta.load(path)) == {key: close(p) for key, p in expected.items()}
    theirs = scram_probabilities(path).values()
    assert all(close(ours, 1e-5) in theirs for ours in expected.values())
