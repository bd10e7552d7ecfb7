"""The way in from Python."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, TypeAlias

from bddfta.analysis.result import Result
from bddfta.analysis.study import Study
from bddfta.engine.budget import Budget
from bddfta.errors import InputError, Location, some
from bddfta.formats.loading import parse
from bddfta.model import quantities
from bddfta.model.formula import Formula
from bddfta.model.model import Model, Probability

if TYPE_CHECKING:
    from networkx import MultiDiGraph
    from sympy.logic.boolalg import Boolean

Tree: TypeAlias = "Model | Formula | str | Boolean"


def analyze(
    tree: Tree,
    *,
    top: str | None = None,
    probabilities: Probability | Mapping[str, Probability] | None = None,
    mission_time: float | str | None = None,
    fold_certain: bool = False,
) -> Result:
    """Analyse one top event of a model, a formula of events, a string or a sympy expression.

    `probabilities` replaces those of the named events, or of all. `fold_certain` takes events of
    probability 0 or 1 out of the products.

    >>> analyze("A & B | C", probabilities=0.5).probability
    0.625
    """
    results = analyze_all(
        tree,
        top=top,
        probabilities=probabilities,
        mission_time=mission_time,
        fold_certain=fold_certain,
    )
    if len(results) > 1:
        message = f"the model gives {len(results)} results: {some(each.name for each in results)}"
        raise InputError(message, hint="choose one with top=, or use analyze_all")
    return results[0]


def analyze_all(
    tree: Tree,
    *,
    top: str | None = None,
    probabilities: Probability | Mapping[str, Probability] | None = None,
    mission_time: float | str | None = None,
    fold_certain: bool = False,
) -> list[Result]:
    """A result for each sequence of a model, or else for each top gate, in each of its phases."""
    model = as_model(tree)
    if probabilities is not None:
        model = model.with_probabilities(probabilities)
    return results_of(model, [] if top is None else [top], mission_time, Budget(), fold_certain)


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
    if isinstance(tree, str):
        return parse(tree)
    if any(kind.__module__.startswith("sympy.") for kind in type(tree).__mro__):
        from bddfta.formats.sympy_logic import from_sympy

        return Model.of(from_sympy(tree))
    raise InputError(f"cannot analyse {tree!r}", hint="read files with bddfta.load")


def results_of(
    model: Model,
    tops: Iterable[str],
    mission_time: float | str | None,
    budget: Budget,
    fold_certain: bool = False,
) -> list[Result]:
    hours = model.mission_time if mission_time is None else mission_time
    hours = quantities.hours(hours, "the mission time")
    chosen = [top for name in tops for top in model._tops_named(name)]
    chosen = chosen or [*model._sequences] or [model.elements[name] for name in model.tops]
    if not chosen:
        raise InputError("the model defines no gate", Location(model.source))
    studies = [Study(model, hours, budget, phase) for phase in model._phases or [None]]
    return [Result(top, study, fold_certain) for top in chosen for study in studies]
