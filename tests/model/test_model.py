import math

import pytest

import bddfta
from bddfta import Event, Gate, InputError, Model, analyze
from bddfta.model import quantities
from tests.helpers import close


@pytest.mark.parametrize("value", [-0.1, 1.5, math.nan, math.inf, "often", True, "1e-999", [0.1]])
def test_a_bad_probability_is_refused_with_the_event_named(value):
    with pytest.raises(InputError, match="'pump'") as caught:
        Event("pump", value)
    assert caught.value.name == "pump"


def test_one_name_cannot_have_two_meanings():
    with pytest.raises(InputError, match="'A' is defined twice"):
        analyze(Event("A", 0.1) & Event("A", 0.2))
    assert analyze(Event("A", 0.1) & Event("A", 0.1)).probability == 0.1


def test_pythons_own_connectives_are_refused():
    with pytest.raises(TypeError, match="truth value"):
        analyze(Event("A", 0.1) and Event("B", 0.1))


def test_an_event_may_be_called_top():
    assert analyze("top & b", probabilities=0.5).probability == 0.25


def test_changes_make_a_copy():
    model = bddfta.example("gas-leak")
    assert analyze(model.with_states({"V": True})).probability == close(0.05**2)
    assert analyze(model.with_states({"ignited": True})).probability == close(0.05)
    assert analyze(model.with_probabilities({"L": 1})).probability == close(0.05)
    assert analyze(model).probability == close(0.0025)
    with pytest.raises(InputError, match="did you mean 'L'"):
        model.with_probabilities({"l": 0.1})


def test_several_tops_need_a_choice():
    a, b = Event("a", 0.1), Event("b", 0.2)
    model = Model.of(Gate("both", a & b), Gate("either", a | b))
    assert analyze(model, top="either").probability == close(0.28)
    with pytest.raises(InputError, match="both, either"):
        analyze(model)


@pytest.mark.parametrize(
    ("text", "hours"), [("4 y", 35040), ("30min", 0.5), (8, 8), ("2 days", 48)]
)
def test_times(text, hours):
    assert quantities.hours(text) == hours


@pytest.mark.parametrize("text", ["4 m", "-1", "y", "1,5 h", "1e308", "1e-320"])
def test_unclear_times_are_refused(text):
    with pytest.raises(InputError):
        quantities.hours(text)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda a: analyze(a, top=a),
        lambda a: analyze(a, top=["top"]),
        lambda a: analyze(a, probabilities={a: 0.5}),
        lambda a: analyze(a).cut_sets.top(1.5),
        lambda a: analyze("plant.xml"),
        lambda a: bddfta.load(["plant.xml"]),
        lambda a: bddfta.audit(a, products="a"),
    ],
)
def test_likely_mistakes_get_our_own_error(mistake):
    with pytest.raises(InputError):
        mistake(Event("a", 0.1))
