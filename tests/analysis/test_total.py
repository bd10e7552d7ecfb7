"""The total over sequences, held against sums over all states."""

import itertools
import math
import pickle
import random

import pytest

import bddfta
from bddfta import BddftaWarning, InputError, load, total
from bddfta.runs import totalling
from tests.formats.test_initiators import consequence, group, model
from tests.formats.test_split_fractions import OK, S, fork, fraction, needs, tree
from tests.helpers import basic_events, close, mef

FREQUENCIES = {"I": 2.5, "J": 0.03}


class Plant:
    """Two event trees that ask two systems each. A system fails with any of its two pairs."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.q = {name: rng.choice([0.01, 0.1, 0.3, 0.6]) for name in "abcdef"}
        self.q["f"] = rng.choice([0.0, 1.0, 0.2])
        self.systems = {
            start + name: [rng.sample(sorted(self.q), rng.randint(1, 2)) for _ in range(2)]
            for start in FREQUENCIES
            for name in "FG"
        }

    def text(self):
        def ways(name, success, failure):
            gate = f'<gate name="{name}"/>'
            both = (f"<not>{gate}</not>", success), (gate, failure)
            return fork(name[1], *(f"<collect-formula>{f}</collect-formula>{e}" for f, e in both))

        parts = [basic_events(**self.q)]
        for name, pairs in self.systems.items():
            ands = ("".join(f'<basic-event name="{e}"/>' for e in pair) for pair in pairs)
            inside = "".join(f"<and>{each}</and>" for each in ands)
            parts.append(f'<define-gate name="{name}"><or>{inside}</or></define-gate>')
        for start, per_year in FREQUENCIES.items():
            ends = [f'<sequence name="{start}{n}"/>' for n in range(3)]
            body = ways(start + "F", ends[0], ways(start + "G", *ends[1:]))
            defined = "".join(ends).replace("<sequence", "<define-sequence")
            parts.append(tree(f"T{start}", fraction(per_year) + body, defined))
            parts.append(f'<define-initiating-event name="{start}" event-tree="T{start}"/>')
        bad = [("I", "I2"), ("J", "J1")]
        parts += [consequence(f"c{end}", end, start) for start, end in bad]
        return mef("".join(parts) + group("CD", *(("consequence", f"c{end}") for _, end in bad)))

    def occurs(self, sequence, failed):
        f, g = (any(set(p) <= failed for p in self.systems[sequence[0] + each]) for each in "FG")
        return f and g == (sequence[1] == "2")

    def states(self):
        for size in range(len(self.q) + 1):
            yield from map(frozenset, itertools.combinations(self.q, size))

    def damage(self, **fixed):
        q = {**self.q, **fixed}
        return math.fsum(
            FREQUENCIES[sequence[0]] * math.prod(q[e] if e in failed else 1 - q[e] for e in q)
            for failed in self.states()
            for sequence in ("I2", "J1")
            if self.occurs(sequence, failed)
        )

    def cut_sets(self):
        found = {}
        for sequence in ("I2", "J1"):
            true = [failed for failed in self.states() if self.occurs(sequence, failed)]
            for failed in (each for each in true if not any(other < each for other in true)):
                amount = FREQUENCIES[sequence[0]] * math.prod(self.q[e] for e in failed)
                found[sequence, tuple(sorted(failed))] = amount
        return found


@pytest.mark.parametrize("engine", ["bdd", "elimination"])
@pytest.mark.parametrize("seed", range(12))
def test_against_all_states(write, seed, engine):
    plant = Plant(seed)
    found = total(load(write("m.xml", plant.text())), end_state="CD", limit=None, engine=engine)
    whole, cut_sets = plant.damage(), plant.cut_sets()
    assert (found.annual_frequency, found.probability) == (close(whole), None)
    assert {(p.sequence, p.failed): p.annual_frequency for p in found.cut_sets} == {
        key: close(amount) for key, amount in cut_sets.items()
    }
    assert [p.annual_frequency for p in found.cut_sets] == sorted(
        (p.annual_frequency for p in found.cut_sets), reverse=True
    )
    for name, q in plant.q.items() if whole else ():
        failed, working = plant.damage(**{name: 1}), plant.damage(**{name: 0})
        if name not in found.importance:
            assert failed == close(working)
            continue
        measures = found.importance[name]
        assert (measures.given_failed, measures.given_working) == (close(failed), close(working))
        assert measures.raw == close(failed / whole)
        assert measures.diagnostic == close(q * failed / whole)
        assert measures.criticality == pytest.approx(q * (failed - working) / whole, abs=1e-12)
        with_it = sum(amount for (_, names), amount in cut_sets.items() if name in names)
        assert measures.fussell_vesely == close(with_it / sum(cut_sets.values()))


@pytest.mark.parametrize("seed", range(6))
def test_limits_on_the_cut_sets_leave_the_total_exact(write, seed):
    plant = Plant(seed)
    found = total(load(write("m.xml", plant.text())), end_state="CD", cutoff=0.0011, limit=2)
    kept = sorted((each for each in plant.cut_sets().values() if each >= 0.0011), reverse=True)
    assert (found.annual_frequency, found.cut_set_count) == (close(plant.damage()), len(kept))
    assert [each.annual_frequency for each in found.cut_sets] == [*map(close, kept[:2])]


def test_a_cutoff_that_had_to_be_chosen_is_told(monkeypatch):
    monkeypatch.setattr(totalling, "are_quick", lambda _: False)
    found = total(bddfta.example("loss-of-cooling"), end_state="core-damage")
    assert (found.cutoff, found.cut_set_count) == (1e-8, 2)
    assert any("cut off at 1e-08" in note for note in found.notes)


def test_the_example_adds_up_to_its_initiator_and_its_cut_sets_to_more(cli):
    run = cli("analyze", "--example", "loss-of-cooling", "--total", "--format", "json")
    *sequences, last = run.results
    assert [each["kind"] for each in run.results] == ["sequence"] * 3 + ["total"]
    assert (last["annual_frequency"], last["probability"]) == (close(2), close(1))
    # 2 × (1 + 0.1 + 0.1 × 0.2 + 0.01)
    assert last["cut_sets"]["annual_estimates"]["rare_event"] == close(2.26)
    assert sequences[1]["path"] == ["backup", "/injection"]
    assert [each["share"] for each in last["sequences"]] == [*map(close, (0.891, 0.0792, 0.0298))]
    assert last["importance"]["pump"]["birnbaum"] == 0


@pytest.mark.parametrize("form", ["text", "csv", "html"])
def test_every_format_has_the_total(cli, form):
    words = ("--end-state", "core*", "--total", "--format", form)
    out = cli("analyze", "--example", "loss-of-cooling", *words).out
    assert ("total,annual_frequency,,,,,,,0.0596" if form == "csv" else "5.960000e-02") in out
    assert "operator pump" in out


def test_the_overview_puts_the_largest_first(cli, write):
    out = cli("analyze", write("m.xml", model(root=fraction(4))), "-p", "A=0.75").out
    assert [line.split() for line in out.splitlines()[4:6]] == [
        ["I", "S", "7.500000e-01", "3.000000e+00", "75%", "F=w1"],
        ["I", "OK", "2.500000e-01", "1.000000e+00", "25%", "F=w0"],
    ]


def test_a_share_above_the_whole_is_explained(cli):
    words = ("analyze", "--example", "loss-of-cooling", "--products", "cut-sets", "--top")
    assert "can pass 100%" in cli(*words, "injection-cools").out
    assert "can pass 100%" not in cli(*words, "no-cooling").out


def test_labels_stand_beside_names_that_say_nothing(cli, write):
    text = '[gates]\ntop = "BE7 & fan"\n[events]\nfan = 0.1\nBE7 = {probability=0.2, label="Pump"}'
    out = cli("analyze", write("m.toml", text), "--importance").out
    assert "BE7 fan  Pump; fan" in out
    assert out.splitlines()[-2].endswith("Pump")


@pytest.mark.parametrize(
    ("first", "doubt"), [("", "add up to 1.1"), (needs("B"), "occur together")]
)
def test_sequences_that_overlap_are_not_added_in_silence(write, first, doubt):
    text = model().replace(fork("F", needs("~A") + OK, needs("A") + S), "FORK")
    path = write("m.xml", text.replace("FORK", fork("F", first + OK, needs("A") + S)))
    with pytest.warns(BddftaWarning, match=doubt):
        found = total(load(path))
    assert found.annual_frequency is None
    assert doubt in found.notes[0]
    assert "conditional" in found.notes[1]


def test_sequences_that_add_up_past_one_get_no_shares(cli, write):
    assert " share" in cli("analyze", write("m.xml", model())).out
    overlapping = model().replace(needs("~A") + OK, OK)
    out = cli("analyze", write("m.xml", overlapping)).out
    assert "No shares are given" in out and "%" not in out


def test_phases_count_with_their_share_of_time(write):
    phases = (
        '<define-house-event name="H"/><define-alignment name="year">'
        '<define-phase name="power" time-fraction="0.9"/>'
        '<define-phase name="outage" time-fraction="0.1"><set-house-event name="H">'
        '<constant value="true"/></set-house-event></define-phase></define-alignment>'
    )
    either = '<collect-formula><or><event name="A"/><event name="H"/></or></collect-formula>'
    text = model(root=fraction(2), others=phases).replace(needs("A"), either)
    found = total(load(write("m.xml", text)), top="S")
    assert found.annual_frequency == close(2 * (0.9 * 0.1 + 0.1))
    assert found.importance["A"].given_working == close(0.2)
    assert [each.annual_frequency for each in found.cut_sets] == [close(0.2), close(0.18)]


def test_gates_have_no_total():
    with pytest.raises(InputError, match="no sequence is chosen"):
        total(bddfta.example("gas-leak"))


def test_a_total_is_plain_data():
    found = total(bddfta.example("loss-of-cooling"))
    assert pickle.loads(pickle.dumps(found)) == found
    assert "no-cooling" in found._repr_html_()
