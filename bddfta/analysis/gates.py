"""A probability for every gate."""

from __future__ import annotations

from bddfta.analysis.study import Study
from bddfta.engine.compile import compile_together
from bddfta.engine.graph import ReducedGraph
from bddfta.engine.lowering import Lowering
from bddfta.model.formula import Formula


def gate_probabilities(top: Formula, study: Study) -> dict[str, float]:
    model = study.model
    gates = [name for name in reversed(model._names_under(top)) if name in model.gates]
    lowering = Lowering(model, ReducedGraph(), study.certain)
    roots = [lowering.literal(model._constrained(model.gates[name])) for name in gates]
    diagram, edges = compile_together(lowering.graph, roots, study.budget)
    study.require_figures(filter(None, diagram.names), "a probability for each gate")
    chances = diagram.chances(study.weights(diagram.names))
    return {name: chances[edge] for name, edge in zip(gates, edges, strict=True)}
