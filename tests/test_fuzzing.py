"""Whatever a file holds, the outcome is a result or one of our own errors."""

import re
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bddfta
from tests.formats.test_galileo import TREE
from tests.formats.test_openpsa_layers import FACTORS, SET, WHEN_UP, G, collect, event_tree, group
from tests.formats.test_saphsolve import export, text_of

GAS_LEAK = bddfta.example("gas-leak")
REPORT = """<report><information><limits><mission-time>1</mission-time></limits></information>
<results><sum-of-products name="explosion" products="1" probability="0.0025">
<product probability="0.1">
<basic-event name="L"/><not><basic-event name="V"/></not></product></sum-of-products>
<importance name="explosion"><basic-event name="L" MIF="0.05" RRW="0"/></importance>
</results></report>"""
LAWS = """<opsa-mef><define-fault-tree name="f">
<define-gate name="g"><event name="e"/></define-gate>
<define-basic-event name="e"><mul><GLM><float value="0.1"/><parameter name="p"/><int value="1"/>
<system-mission-time/></GLM><periodic-test><float value="0.1"/><float value="2"/><float value="3"/>
<system-mission-time/></periodic-test></mul></define-basic-event><define-parameter name="p">
<lognormal-deviate><float value="0.1"/><float value="3"/><float value="0.95"/></lognormal-deviate>
</define-parameter></define-fault-tree></opsa-mef>"""
ODD = [
    "",
    "0",
    "-1",
    "1e999",
    "1e308",
    "1e-320",
    "nan",
    "9" * 30,
    "²",
    "\0",
    "\n",
    "\r",
    "\ufeff",
    "not",
    "true",
    *"\"',;=()[]{}<>/~.%",
]


def solve(model):
    for result in bddfta.analyze_all(model):
        assert result.probability is None or 0 <= result.probability <= 1


def solve_file(path):
    solve(bddfta.load(path))


def solve_with_table(path):
    logic = path.with_name("logic.toml")
    logic.write_text('[gates]\ng = "a & b"')
    solve(bddfta.load(logic, events=path))


READERS = {
    "formula.txt": (
        ["a & ~(b | 'c d') ^ atleast(2, a, b, not c) | cardinality(1, 2, a, b)"],
        lambda path: solve(bddfta.parse(path.read_text()).with_probabilities(0.5)),
    ),
    "tree.dft": ([TREE], solve_file),
    "tree.JSInp": (["".join(text_of(export()).split())], solve_file),
    "model.toml": ([bddfta.convert(bddfta.example("voting"), "toml")], solve_file),
    "model.xml": (
        [group("MGL", FACTORS["MGL"]), event_tree(SET + collect(G), collect(G), WHEN_UP), LAWS],
        solve_file,
    ),
    "table.csv": (
        ['Title\nname;probability;rate (1/y);test interval;label\na;5%\nb;;1,5E-03;8760;"x"'],
        solve_with_table,
    ),
    "claims.csv": (
        ['No,Probability,Cut set\n1,2.5E-3,"L, /V, R"\n2,1e-4,{L V I}', "1. L*V*I\n0.1 L not V R"],
        lambda path: bddfta.audit(GAS_LEAK, products_file=path),
    ),
    "report.xml": ([REPORT], lambda path: bddfta.audit(GAS_LEAK, report=path)),
}


@st.composite
def damaged(draw, samples):
    """A sample with a few of its words, signs or tags replaced or moved."""
    pieces = re.findall(
        draw(st.sampled_from([r"[\w.-]+|\W", r"<[^<>]*>|[\w.-]+|\W"])),
        draw(st.sampled_from(samples)),
    )
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(pieces) - 1))
        new = draw(st.sampled_from(ODD) | st.sampled_from(pieces) | st.text(max_size=3))
        pieces[at] = new + pieces[at] * draw(st.booleans())
    return "".join(pieces)


@pytest.mark.parametrize("examples", [100, pytest.param(2000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", READERS)
@pytest.mark.slow
def test_damaged_input(name, examples):
    samples, read = READERS[name]

    @settings(max_examples=examples, deadline=None, derandomize=True, database=None)
    @given(damaged(samples))
    def check(text):
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="error"):
            warnings.simplefilter("ignore", bddfta.BddftaWarning)
            path = Path(folder, name)
            path.write_text(text, encoding="utf-8", newline="")
            with suppress(bddfta.BddftaError):
                read(path)

    check()
