"""Choosing what to draw."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from bddfta.analysis.product import Product
from bddfta.analysis.result import Result
from bddfta.errors import InputError, LimitError, unknown
from bddfta.report.document import Block, Heading, Paragraph, Picture
from bddfta.report.drawing.bdd import bdd_svg
from bddfta.report.drawing.dot import bdd_dot, tree_dot
from bddfta.report.drawing.figures import Figures
from bddfta.report.drawing.tree import tree_rows, tree_svg
from bddfta.teaching.checking import require_events
from bddfta.teaching.lessons import textbook_bdd
from bddfta.teaching.terms import refuse_over

MOST_BDD_NODES = 80
_MOST_SYMBOLS_IN_A_REPORT = 600


@dataclass(frozen=True)
class Drawing:
    """The text of a picture in two formats. A notebook shows it."""

    svg: str = field(repr=False)
    dot: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg


def draw(
    result: Result, what: str, highlight: Product | None, order: Sequence[str] | None
) -> Drawing:
    if what not in ("tree", "bdd"):
        raise unknown("thing to draw", what, ("tree", "bdd"))
    if (order if what == "tree" else highlight) is not None:
        raise InputError(
            "only a BDD has an order" if what == "tree" else "only a tree can highlight a product"
        )
    if what == "bdd":
        lesson = textbook_bdd(result, order)[1]
        refuse_over(len(lesson.nodes), MOST_BDD_NODES, "nodes")
        return Drawing(bdd_svg(lesson), bdd_dot(lesson))
    if highlight is not None:
        require_events(result, highlight)
    figures = Figures(result, highlight)
    return Drawing(tree_svg(figures, f"Fault tree of {result.name}"), tree_dot(figures))


def tree_blocks(result: Result) -> list[Block]:
    """The drawing as a section of a report."""
    try:
        rows = tree_rows(Figures(result, None, _MOST_SYMBOLS_IN_A_REPORT))
    except LimitError as error:
        return [Heading("The tree"), Paragraph(f"Left out: {error.message} here. See bddfta draw.")]
    return [
        Heading("The tree"),
        *(Picture(row.svg(f"Fault tree of {result.name}")) for row in rows),
    ]
