import csv
import io
import shutil
import subprocess

import pytest
from lxml import etree, html

import bddfta
from bddfta import Event, Gate, analyze, draw
from tests.helpers import random_case

HOSTILE = [
    "</text><script>alert(1)</script>",
    'a"];x[label="\\N',
    "&amp;$x$",
    "=1+1",
    "[red]{{7*7}}",
]


def hostile_model():
    events = [Event(name, 0.1, label=f"{name}\x1b[31m") for name in HOSTILE]
    return bddfta.Model.of(
        Gate("@top<b>", bddfta.any_of(~events[0], *events[1:]), label="<img src=x>")
    )


def words(svg):
    return [node.text for node in etree.fromstring(svg).iter("{*}text")]


def test_the_tree_shows_names_labels_probabilities_and_repeats():
    shown = words(draw(bddfta.example("gas-leak")).svg)
    assert {"explosion", "Gas leaks", "2.50e-03", "4.75e-02", "AND", "OR", "NOT"} <= set(shown)
    assert shown.count("×2") == 2


def test_a_product_is_highlighted():
    fills = {
        line.split('"')[1].split("\\")[0]: line.split('"')[3]
        for line in draw(bddfta.example("gas-leak"), product="L R ~V").dot.splitlines()
        if "fillcolor" in line
    }
    assert fills["L"] == fills["R"] == fills["upstream"] == fills["explosion"]
    assert fills["I"] == fills["downstream"]
    assert len({fills["L"], fills["V"], fills["I"]}) == 3


def test_shared_deep_and_wide_gates_are_drawn_once_through_transfers():
    shared = Gate("shared", bddfta.any_of(*(Event(f"wide{n}") for n in range(30))))
    top = shared
    for level in range(40):
        top = Gate(f"level{level}", top & Event(f"e{level}") | shared)
    shown = words(draw(top).svg)
    assert all(
        shown.count(name) == 1
        for name in [*(f"wide{n}" for n in range(30)), *(f"e{n}" for n in range(40))]
    )


def test_a_bdd_has_two_terminals_and_no_complemented_edge():
    drawing = draw("a ^ b ^ c", "bdd")
    assert sorted(word for word in words(drawing.svg) if len(word) == 1) == [*"01abbcc"]
    assert (drawing.dot.count("->"), drawing.dot.count("dashed")) == (10, 5)


def test_any_small_tree_can_be_drawn():
    for seed in range(40):
        _, q, result = random_case(seed)
        assert set(q) <= set(words(draw(result).svg))
        assert words(draw(result, "bdd").svg)


@pytest.mark.parametrize("what", ["tree", "bdd"])
def test_names_stay_text_in_svg(what):
    svg = draw(hostile_model(), what).svg
    assert all(name.replace(" ", "") in "".join(words(svg)).replace(" ", "") for name in HOSTILE)
    assert not list(etree.fromstring(svg).iter("{*}script"))


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
@pytest.mark.parametrize("what", ["tree", "bdd"])
def test_names_stay_text_in_dot(what):
    source = draw(hostile_model(), what).dot.encode()
    svg = subprocess.run(["dot", "-Tsvg"], input=source, capture_output=True, check=True).stdout
    assert set(HOSTILE) <= set(words(svg))


def test_names_stay_text_in_a_terminal_and_a_spreadsheet(cli, write):
    path = write("m.toml", bddfta.convert(hostile_model(), "toml"))
    out = cli("analyze", path).out
    assert "\x1b" not in out
    assert "[red]{{7*7}}" in out
    cells = [
        cell
        for row in csv.reader(
            io.StringIO(cli("analyze", path, "--importance", "--gates", "--format", "csv").out)
        )
        for cell in row
    ]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]


def test_objects_show_themselves_in_a_notebook():
    model = hostile_model()
    result = analyze(model)
    things = [
        result,
        result.cut_sets,
        result.compare(),
        result.coherence,
        bddfta.audit(model, products=[["=1+1"]]),
        bddfta.explain(result, "bdd"),
        bddfta.check_product(result, ["=1+1"]),
    ]
    for thing in things:
        page = html.fromstring(thing._repr_html_())
        assert page.findall(".//table")
        assert not page.xpath("//script | //b | //img[@src='x']")
    for tree in (model, Event("a") & Event("b"), draw(model, "bdd")):
        assert words(tree._repr_svg_())


def test_the_command(cli, tmp_path):
    assert cli("draw", "--example", "sif", "--what", "bdd", "-o", tmp_path / "a.dot").status == 0
    assert (tmp_path / "a.dot").read_text().startswith("digraph")
    assert cli("draw", "--example", "sif").out.startswith("<svg")
    assert "--top" in cli("draw", "--example", "consensus").err
