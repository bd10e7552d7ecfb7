"""What each kind of object shows in a notebook."""

from __future__ import annotations

from collections.abc import Iterable

from bddfta.analysis.coherence import Coherence
from bddfta.analysis.comparison import Comparison
from bddfta.analysis.family import Family
from bddfta.analysis.gathering import summarize
from bddfta.analysis.result import Result, results_of
from bddfta.analysis.summary import Request
from bddfta.auditing.findings import Audit
from bddfta.engine.budget import Budget
from bddfta.errors import BddftaError
from bddfta.model.formula import Formula
from bddfta.model.model import Model
from bddfta.report import comparisons, results
from bddfta.report.audits import audit_report
from bddfta.report.document import Block, Facts, Heading, Paragraph
from bddfta.report.drawing.canvas import Canvas
from bddfta.report.drawing.figures import Figures
from bddfta.report.drawing.tree import tree_rows
from bddfta.report.html import html_fragment
from bddfta.report.lessons import check_report, lesson_report
from bddfta.report.wording import FAMILY_TITLES, figure, whole
from bddfta.teaching.checking import ProductCheck
from bddfta.teaching.lessons import Explanation

_PRODUCTS_SHOWN = 20
_MOST_SYMBOLS = 300


def html_of(thing: object) -> str:
    return html_fragment(_blocks(thing))


def svg_of(tree: object) -> str | None:
    """The tops one below the other; None, for the plain text instead, if that is too much."""
    sheet = Canvas()
    try:
        model = Model.of(tree) if isinstance(tree, Formula) else tree
        assert isinstance(model, Model)
        tops = results_of(model, [], None, Budget())
        for top in tops:
            for row in tree_rows(Figures(top, None, _MOST_SYMBOLS // len(tops))):
                sheet.paste(row, 0, sheet.height)
    except BddftaError:
        return None
    return sheet.svg("Fault tree")


def _blocks(thing: object) -> Iterable[Block]:
    match thing:
        case Result():
            return results.result_report(summarize(thing, Request(limit=_PRODUCTS_SHOWN)))
        case Family():
            return _family_blocks(thing)
        case Comparison():
            exact = Facts([(f"Exact probability of {thing.name}", figure(thing.probability))])
            return [exact, *comparisons.comparison_blocks(thing)]
        case Coherence():
            return comparisons.coherence_blocks(thing)
        case Audit():
            return audit_report(thing)
        case Explanation():
            return lesson_report(thing)
        case ProductCheck():
            return check_report(thing)
    raise TypeError(f"no display for {thing!r}")


def _family_blocks(family: Family) -> Iterable[Block]:
    yield Heading(
        f"{FAMILY_TITLES[family.name]}: {whole(family.count)}" + ", truncated" * family.truncated
    )
    if family:
        yield results.product_table(family.top(_PRODUCTS_SHOWN), None)
    if family.count > _PRODUCTS_SHOWN:
        yield Paragraph(f"The first {_PRODUCTS_SHOWN}; iterate, or call top(n), for more.")
