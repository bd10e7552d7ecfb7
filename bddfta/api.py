"""The way in from Python."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeAlias

from bddfta.analysis.product import ProductLike, as_product, names_in_text
from bddfta.analysis.result import Result, results_of, the_only
from bddfta.engine.budget import Budget
from bddfta.errors import InputError, some
from bddfta.formats.loading import parse
from bddfta.model.formula import Formula
from bddfta.model.model import Model, Probability

if TYPE_CHECKING:
    from networkx import MultiDiGraph
    from sympy.logic.boolalg import Boolean

    from bddfta.auditing.findings import Audit
    from bddfta.formats.loading import Path
    from bddfta.report.drawing.pictures import Drawing
    from bddfta.teaching.checking import ProductCheck
    from bddfta.teaching.lessons import Explanation

Tree: TypeAlias = "Model | Formula | str | Boolean"


def analyze(
    tree: Tree,
    *,
    top: str | None = None,
    probabilities: Probability | Mapping[str, Probability] | None = None,
    mission_time: float | str | None = None,
    fold_certain: bool = False,
    time_limit: float | str | None = None,
    memory_limit: int | str | None = None,
) -> Result:
    """Analyse one top event of a model, a formula of events, a string or a sympy expression.

    `probabilities` replaces those of the named events, or of all. `fold_certain` takes events of
    probability 0 or 1 out of the products. `time_limit` is in seconds of computing, for all that is
    asked of the result; `memory_limit`, such as "4GB", is for the whole process.

    >>> analyze("A & B | C", probabilities=0.5).probability
    0.625
    """
    results = analyze_all(
        tree,
        top=top,
        probabilities=probabilities,
        mission_time=mission_time,
        fold_certain=fold_certain,
        time_limit=time_limit,
        memory_limit=memory_limit,
    )
    return the_only(results, "choose one with top=, or use analyze_all")


def analyze_all(
    tree: Tree,
    *,
    top: str | None = None,
    probabilities: Probability | Mapping[str, Probability] | None = None,
    mission_time: float | str | None = None,
    fold_certain: bool = False,
    time_limit: float | str | None = None,
    memory_limit: int | str | None = None,
) -> list[Result]:
    """A result for each sequence of a model, or else for each top gate, in each of its phases."""
    model = as_model(tree)
    if probabilities is not None:
        model = model.with_probabilities(probabilities)
    return results_of(
        model,
        [] if top is None else [top],
        mission_time,
        Budget(time_limit, memory_limit),
        fold_certain,
    )


def audit(
    tree: Tree,
    *,
    products: Iterable[ProductLike] | None = None,
    products_file: Path | None = None,
    probability: float | str | None = None,
    count: int | str | None = None,
    report: Path | None = None,
    top: str | None = None,
    mission_time: float | str | None = None,
    fold_certain: bool = False,
    time_limit: float | str | None = None,
    memory_limit: int | str | None = None,
) -> Audit:
    """Hold another tool's claims about one top event against the exact answer.

    Give a number as text to keep its digits: "2.500e-3" claims more than 0.0025 does.

    >>> audit(parse("A | B").with_probabilities(0.1), probability="0.2000").verdict
    'approximates'
    """
    from bddfta.auditing.audits import Examination

    examination = Examination(
        as_model(tree),
        Budget(time_limit, memory_limit),
        () if top is None else (top,),
        mission_time,
        fold_certain,
    )
    audits = examination.audits(report, products_file, products, probability, count)
    if len(audits) > 1:
        message = f"the report has {len(audits)} results: {some(each.name for each in audits)}"
        raise InputError(message, hint="choose one with top=, or use audit_report")
    return audits[0]


def audit_report(
    tree: Tree, report: Path, *, mission_time: float | str | None = None
) -> list[Audit]:
    """An audit for each result in an Open-PSA report."""
    from bddfta.auditing.audits import Examination

    return Examination(as_model(tree), Budget(), mission_time=mission_time).audits(report)


def explain(
    tree: Tree | Result,
    method: str,
    *,
    order: str | Iterable[str] | None = None,
    family: str | None = None,
) -> Explanation:
    """Work through a textbook method on a small tree.

    The methods are mocus, micsup, consensus, bdd, prime-implicants and inclusion-exclusion.

    >>> explain("A & B | ~A & C", "consensus").steps[1].term
    ('B', 'C')
    """
    from bddfta.teaching import lessons

    return lessons.explain(_as_result(tree), method, _as_order(order), family)


def check_product(tree: Tree | Result, product: ProductLike) -> ProductCheck:
    """Whether a product is an implicant, prime, or a cut set, with the states that prove it.

    >>> check_product("A & B | ~A & C", "B C").prime
    True
    """
    from bddfta.teaching import checking

    return checking.check_product(_as_result(tree), as_product(product))


def draw(
    tree: Tree | Result,
    what: str = "tree",
    *,
    product: ProductLike | None = None,
    order: str | Iterable[str] | None = None,
) -> Drawing:
    """The "tree", perhaps with a product highlighted, or its "bdd", perhaps in a given order."""
    from bddfta.report.drawing import pictures

    highlight = None if product is None else as_product(product)
    return pictures.draw(_as_result(tree), what, highlight, _as_order(order))


def to_networkx(tree: Tree) -> MultiDiGraph:
    """The gates and events as a graph, with an edge from each gate to each of its inputs."""
    from bddfta.formats.networkx_graph import graph_of

    return graph_of(as_model(tree))


def convert(tree: Tree, format: str) -> str:
    """The model as the text of a "toml", "mef" (Open-PSA) or "galileo" file."""
    from bddfta.formats.writing.conversion import model_text

    return model_text(as_model(tree), format)


def as_model(tree: object) -> Model:
    if isinstance(tree, Model):
        return tree
    if isinstance(tree, Formula):
        return Model.of(tree)
    if isinstance(tree, Result):
        raise InputError("this takes the model, not a result of it")
    if isinstance(tree, str) and not re.fullmatch(r"\S+\.(xml|toml|dft)", tree, re.IGNORECASE):
        return parse(tree)
    if any(kind.__module__.startswith("sympy.") for kind in type(tree).__mro__):
        from bddfta.formats.sympy_logic import from_sympy

        return Model.of(from_sympy(tree))
    raise InputError(f"cannot analyse {tree!r}", hint="read files with bddfta.load")


def _as_result(tree: Tree | Result) -> Result:
    if isinstance(tree, Result):
        return tree
    return the_only(analyze_all(tree), "pass analyze(model, top=...) in place of the model")


def _as_order(order: str | Iterable[str] | None) -> list[str] | None:
    return (
        None if order is None else names_in_text(order) if isinstance(order, str) else list(order)
    )
