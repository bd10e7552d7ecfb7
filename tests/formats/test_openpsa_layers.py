"""Common causes, event trees, substitutions and includes."""

import pytest

from bddfta import InputError, UnsupportedError, analyze, analyze_all, load
from tests.helpers import (
    basic_events,
    close,
    mef,
    needs_scram,
    posix_only,
    scram_probabilities,
    texts,
)

FACTORS = {
    "beta-factor": {3: 0.1},
    "MGL": {2: 0.1, 3: 0.4},
    "alpha-factor": {1: 0.9, 2: 0.07, 3: 0.03},
    "phi-factor": {1: 0.8, 2: 0.15, 3: 0.05},
}


def group(model, factors, members="abc"):
    events = "".join(f'<basic-event name="{name}"/>' for name in members)
    listed = "".join(
        f'<factor level="{k}"><float value="{v}"/></factor>' for k, v in factors.items()
    )
    return mef(f"""<define-fault-tree name="FT"><define-gate name="top"><atleast min="2">{events}
        </atleast></define-gate></define-fault-tree>
        <define-CCF-group name="pumps" model="{model}"><members>{events}</members>
        <distribution><float value="0.01"/></distribution><factors>{listed}</factors>
        </define-CCF-group>""")


@pytest.mark.parametrize(
    ("model", "pair", "all_three"),
    [
        ("beta-factor", None, 0.001),
        ("MGL", 0.01 * 0.1 * 0.6 / 2, 0.01 * 0.1 * 0.4),
        ("alpha-factor", 0.01 * 0.07 / 1.13, 0.01 * 3 * 0.03 / 1.13),
        ("phi-factor", 0.0015, 0.0005),
    ],
)
def test_common_cause_models(write, model, pair, all_three):
    loaded = load(write("m.xml", group(model, FACTORS[model])))
    singles = {p.failed[0]: p.probability for p in analyze(loaded).cut_sets.limit(1)}
    assert singles["[a b c]"] == close(all_three)
    assert singles.get("[a c]") == (pair and close(pair))
    assert analyze(loaded.without_common_causes()).probability == close(3e-4 - 2e-6)


@needs_scram
@pytest.mark.parametrize("model", FACTORS)
def test_common_causes_against_scram(write, model):
    path = write("m.xml", group(model, FACTORS[model]))
    assert analyze(load(path)).probability == close(
        scram_probabilities(path)["top", None, None], 1e-5
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (group("MGL", {3: 0.1}), "levels from 2"),
        (group("MGL", {2: 1.1}), "outside"),
        (group("MGL", {2: 0.1, 3: 0.1, 4: 0.1}), "takes up to 2"),
        (group("beta", {1: 0.1}), "unknown common-cause model"),
        (
            group("MGL", dict.fromkeys(range(2, 41), 0.1), [f"e{n}" for n in range(40)]),
            "limit of 65,536",
        ),
    ],
)
def test_bad_groups(write, text, message):
    with pytest.raises(InputError, match=message):
        load(write("m.xml", text))


def collect(formula):
    return f"<collect-formula>{formula}</collect-formula>"


def factor(value):
    return f'<collect-expression><float value="{value}"/></collect-expression>'


def event_tree(up, down, more=""):
    return mef(f"""<define-initiating-event name="I" event-tree="ET"/>
        <define-event-tree name="ET"><define-functional-event name="F"/>
        <define-sequence name="S"/><initial-state><fork functional-event="F">
        <path state="up">{up}<sequence name="S"/></path>
        <path state="down">{down}<sequence name="S"/></path>
        </fork></initial-state></define-event-tree>{more}
        <define-fault-tree name="FT"><define-house-event name="h"/>
        <define-gate name="g"><and><event name="h"/><event name="b"/></and></define-gate>
        {basic_events(a=0.1, b=0.2)}</define-fault-tree>""")


A, B, G = (f'<event name="{name}"/>' for name in "abg")
SET = '<set-house-event name="h"><constant value="true"/></set-house-event>'
WHEN_UP = f"""<define-rule name="r"><if><test-functional-event name="F" state="up"/>
    {factor(0.25)}<block>{factor(0.5) * 3}</block></if></define-rule>"""


@pytest.mark.parametrize(
    ("up", "down", "more", "expected"),
    [
        (collect(A), collect(B), "", 0.28),
        (collect(f"<not>{A}</not>") + collect(B), collect(A) + collect(B), "", 0.2),
        ("", collect(A), "", 1),
        (factor(0.1) + factor(0.5), factor(0.25), "", 0.3),
        (SET + collect(G), collect(G), "", 0.2),
        (collect(G) + SET, collect(G), "", 0),
        ('<rule name="r"/>', '<rule name="r"/>', WHEN_UP, 0.375),
    ],
)
def test_paths_to_one_sequence_are_joined(write, up, down, more, expected):
    result = analyze(load(write("m.xml", event_tree(up, down, more))))
    assert (result.name, result.kind, result.initiating_event) == ("S", "sequence", "I")
    assert result.probability == close(expected)


def test_a_success_branch_is_not_monotone_and_gates_come_by_name(write):
    model = load(write("m.xml", event_tree(collect(f"<not>{A}</not>") + collect(B), collect(G))))
    assert texts(analyze(model).prime_implicants) == {"b ~a"}
    assert [each.kind for each in analyze_all(model, top="g")] == ["gate"]


@pytest.mark.parametrize(
    ("up", "more", "error", "message"),
    [
        ('<set-gate name="g"/>', "", UnsupportedError, "<set-gate>"),
        (SET.replace('"h"', '"h" direction="both"'), "", UnsupportedError, "'both'"),
        (collect(A) + factor(0.5), "", InputError, "add up to 1.5"),
        (
            '<rule name="r"/>',
            '<define-rule name="r"><rule name="r"/></define-rule>',
            InputError,
            "r -> r",
        ),
        ('<rule name="q"/>', "", InputError, "unknown rule 'q'"),
        ('<sequence name="S"/>', "", InputError, "cannot stand"),
        (collect('<gate name="nowhere"/>'), "", InputError, "undefined gate"),
        ("", '<define-consequence name="c"/>', InputError, "needs <initiating-event>"),
        ("", '<define-initiating-event-group name="g"/>', UnsupportedError, "event-group>"),
    ],
)
def test_bad_event_trees(write, up, more, error, message):
    with pytest.raises(error, match=message):
        load(write("m.xml", event_tree(up, collect(B), more)))


def including(name):
    return mef(f"""<define-fault-tree name="FT"><define-gate name="top">{A}</define-gate>
        </define-fault-tree><include file="{name}"/>""")


def test_includes(write):
    write("model/data/all.xml", mef('<include file="a.xml"/>'))
    write("model/data/a.xml", f"<model-data>{basic_events(a=0.1)}</model-data>")
    assert analyze(load(write("model/m.xml", including("data/all.xml")))).probability == 0.1


@pytest.mark.parametrize("name", ["../outside.xml", "link.xml"])
@posix_only
def test_includes_stay_in_the_folder_unless_allowed(write, name):
    outside = write("outside.xml", f"<model-data>{basic_events(a=0.1)}</model-data>")
    path = write("model/m.xml", including(name))
    path.with_name("link.xml").symlink_to(outside)
    with pytest.raises(InputError, match="leaves the model's folder"):
        load(path)
    assert analyze(load(path, allow_outside_includes=True)).probability == 0.1


def test_include_cycles_and_bombs(write):
    with pytest.raises(InputError, match=r"m\.xml -> m\.xml"):
        load(write("m.xml", including("m.xml")))
    for level in range(20):
        write(f"{level}.xml", mef(f'<include file="{level + 1}.xml"/>' * 10 * (level < 19)))
    with pytest.raises(InputError, match="limit of 2,000 includes"):
        load(write("m.xml", including("0.xml")))


@pytest.mark.parametrize("states", [{"g": False}, {"h": False}])
def test_what_the_user_fixes_holds_on_every_path(write, states):
    model = load(write("m.xml", event_tree(SET + collect(G), collect(A))))
    assert analyze(model).probability == close(0.28)
    assert analyze(model.with_states(states)).probability == close(0.1)


def test_what_the_user_fixes_holds_in_every_phase(write):
    phases = f'<define-alignment name="x"><define-phase name="p" time-fraction="1">{SET}'
    model = load(
        write(
            "m.xml",
            event_tree(collect(G), collect(A), phases + "</define-phase></define-alignment>"),
        )
    )
    assert analyze(model).probability == close(0.28)
    assert analyze(model.with_states({"h": False})).probability == close(0.1)


def test_one_probability_for_all_leaves_collected_expressions_alone(write):
    model = load(write("m.xml", event_tree(factor(0.001) + collect(A), factor(0.001) + collect(B))))
    assert analyze(model, probabilities=0.5).probability == close(0.001 * 0.5 + 0.001 * 0.5)


def test_a_private_group_has_members_of_its_own(write):
    text = mef(f"""<define-fault-tree name="FT">{basic_events(a=0.001)}
        <define-gate name="top"><and>{A}<gate name="C.g"/></and></define-gate>
        <define-component name="C" role="private">
        <define-gate name="g"><and>{A}{B}</and></define-gate>
        <define-CCF-group name="G" model="beta-factor"><factor><float value="0.2"/></factor>
        <members><basic-event name="a"/><basic-event name="b"/></members>
        <distribution><float value="0.1"/></distribution></define-CCF-group>
        </define-component></define-fault-tree>""")
    assert analyze(load(write("m.xml", text))).probability == close(0.001 * (0.02 + 0.98 * 0.08**2))


def test_an_included_file_brings_its_mission_time(write):
    note = '<attributes><attribute name="bddfta-mission-time" value="24"/></attributes>'
    write("part.xml", mef(note + basic_events(a=0.1)))
    assert load(write("m.xml", including("part.xml"))).mission_time == 24
