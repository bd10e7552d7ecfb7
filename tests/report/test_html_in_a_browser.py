"""The report in headless Chromium, with its tree as it is printed."""

import pytest

import bddfta
from tests.report.browser import findings, needs_chromium
from tests.report.test_drawings import HOSTILE, hostile_model

pytestmark = needs_chromium
INSPECTION = """
const tooWide = document.documentElement.scrollWidth > innerWidth;
document.querySelector(".live").classList.remove("running");
const box = (node) => node.getBoundingClientRect();
const meet = (a, b) =>
  a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2;
const within = (a, b) =>
  a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;
const clashes = [];
for (const svg of document.querySelectorAll("svg")) {
  const texts = [...svg.querySelectorAll("text")], boxes = [...svg.querySelectorAll("g rect")];
  for (const text of texts) {
    const crossed = [...texts, ...boxes].some((other) =>
      other !== text && meet(box(text), box(other)) && !within(box(text), box(other)));
    if (crossed || !within(box(text), box(svg))) clashes.push(text.textContent);
  }
}
const table = [...document.querySelectorAll("table.sortable")]
  .find((each) => each.rows[0].cells[0].textContent === "#");
const column = () => [...table.tBodies[0].rows].map((row) => Number(row.cells[1].textContent));
const sorted = [0, 1].map(() => (table.querySelectorAll("button")[1].click(), column()));
document.title = JSON.stringify({
  clashes, sorted, text: document.body.innerText,
  tooWide: tooWide || document.documentElement.scrollWidth > innerWidth,
  fetched: performance.getEntriesByType("resource").length,
  scripts: document.scripts.length, images: document.images.length,
  drawings: document.querySelectorAll("svg").length, bars: document.querySelectorAll(".bar").length,
});
"""


@pytest.fixture
def browse(cli, tmp_path):
    def inspect(*words):
        found = findings(cli(*words, "--format", "html").out, INSPECTION, tmp_path)
        assert (found["clashes"], found["tooWide"], found["fetched"]) == ([], False, 0)
        assert (found["scripts"], found["images"]) == (2, 0)
        assert found["drawings"] and found["bars"]
        rising, falling = found["sorted"]
        assert rising == sorted(rising) == falling[::-1]
        return found["text"]

    return inspect


@pytest.mark.parametrize(
    "words", [["analyze"], ["compare"], ["audit", "--probability", "2.625e-3"]]
)
def test_the_gas_leak(browse, words):
    text = browse(*words, "--example", "gas-leak")
    for expected in ("2.500000e-03", "consensus terms", "Mission time", bddfta.__version__):
        assert expected in text
    assert ("approximates" in text) == (words[0] == "audit")


@pytest.mark.slow
def test_an_industrial_tree(browse, corpus):
    assert "46,188" in browse("analyze", corpus / "aralia/baobab1.xml")


def test_names_stay_text(browse, write):
    text = browse("analyze", write("m.toml", bddfta.convert(hostile_model(), "toml")))
    assert all(name in text for name in [*HOSTILE, "<img src=x>"])
