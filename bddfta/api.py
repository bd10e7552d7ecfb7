"""The way in from Python."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, TypeAlias

from bddfta.analysis.result import Result
from bddfta.analysis.study import Study
from bddfta.engine.budget import Budget
from bddfta.errors import InputError, some, unknown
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
) -> Result:
    """Analyse one top event of a model, a formula of events, a string or a sympy expression.

    >>> analyze("A & B | C", probabilities=0.5).probability
    0.625
    """
    model = as_model(tree)
    if probabilities is not None:
        model = model.with_probabilities(probabilities)
    results = results_of(model, [top] if top else [], mission_time, Budget())
    if len(results) > 1:
        message = f"the model has {len(results)} tops: {some(result.name for result in results)}"
        raise InputError(message, hint="choose one with top=")
    return results[0]


def to_networkx(tree: Tree) -> MultiDiGraph:
    """The gates and events as a graph, with an edge from each gate to each of its inputs."""
    from bddfta.formats.networkx_graph import graph_of

    return graph_of(as_model(tree))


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
    model: Model, tops: Sequence[str], mission_time: float | str | None, budget: Budget
) -> list[Result]:
    hours = model.mission_time if mission_time is None else mission_time
    study = Study(model, quantities.hours(hours, "the mission time"), budget)
    if not (tops or model.tops):
        raise InputError(f"{model.source} defines no gate")
    for name in tops:
        if name not in model.elements:
            raise unknown("top", name, model.elements)
    return [Result(name, model.elements[name], study) for name in tops or model.tops]
