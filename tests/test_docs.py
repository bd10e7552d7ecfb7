"""The examples in the README and the docs, run as they stand."""

import re
import shlex
import shutil

import pytest

import bddfta
from tests.formats.test_openpsa_expressions import tag
from tests.helpers import ROOT, mef

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


COMMANDS = [
    pytest.param(line, marks=[pytest.mark.slow] * ("--random" in line))
    for page in PAGES
    for block in blocks(page, "sh")
    for line in block.splitlines()
    if line.startswith("bddfta ")
]


@pytest.mark.parametrize("command", COMMANDS)
def test_commands(cli, command, write, tmp_path, monkeypatch):
    if "scram" in command and not shutil.which("scram"):
        pytest.skip("scram is not installed")
    event = f'<define-basic-event name="e">{tag("beta-deviate", 1, 9)}</define-basic-event>'
    write("model.xml", mef(f'<define-gate name="g"><event name="e"/></define-gate>{event}'))
    monkeypatch.chdir(tmp_path)
    run = cli(*shlex.split(command, comments=True)[1:])
    assert run.status in ((0, 1) if "probe --command" in command else (0,)), run.err


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda p: p.name
)
def test_python_prints_what_its_comments_say(page, capsys):
    source = "\n".join(blocks(page, "python"))
    exec(source, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", source)


def test_the_native_file_and_the_table(write):
    page = ROOT / "docs/models.md"
    model = bddfta.load(
        write("m.toml", *blocks(page, "toml")), events=write("e.csv", *blocks(page, "csv"))
    )
    assert model.events["S1"].model == bddfta.Dormant(5e-8, 35040, 8)
    assert 0 < bddfta.analyze(model).probability < 1


def test_the_readmes_comparison_and_drawing_are_current(cli):
    (shown,) = blocks(ROOT / "README.md", "text")
    assert set(shown.splitlines()) <= set(cli("compare", "--example", "gas-leak").out.splitlines())
    leak = bddfta.example("gas-leak")
    for name, drawing in (
        ("", bddfta.draw(leak, product="L R I")),
        ("-map", bddfta.draw(leak, "karnaugh")),
    ):
        assert drawing.svg == (ROOT / f"docs/gas-leak{name}.svg").read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings], anchor
