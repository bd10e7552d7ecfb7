"""Joining the paths of event trees into sequences."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from bddfta.formats.openpsa.document import Node
from bddfta.formats.openpsa.event_trees import EventTrees, Path
from bddfta.formats.openpsa.scopes import model_name
from bddfta.model.computed import Computed
from bddfta.model.elements import Event
from bddfta.model.expression import Expression, apply
from bddfta.model.formula import Constant, Formula, all_of, any_of
from bddfta.model.model import Model, unused_name
from bddfta.model.scenarios import Sequence


def with_sequences(model: Model, trees: EventTrees) -> Model:
    """The model with its sequences, and an event for the expressions that each one collects."""
    joined: defaultdict[tuple[Node | None, Node], list[Path]] = defaultdict(list)
    for initiator, path in trees.paths():
        assert path.sequence is not None  # every branch ends in one
        joined[initiator, path.sequence].append(path)
    events, taken, sequences = dict(model.events), set(model.elements), []
    for (initiator, node), paths in joined.items():
        name = model_name(node)
        formula: Formula = any_of(*(all_of(Constant(True), *path.formulas) for path in paths))
        factor = _factor(node, paths)
        if factor is not None:
            event_name = unused_name(f"{name}-collected", taken)
            taken.add(event_name)
            events[event_name] = Event(event_name, Computed(factor), location=node.location)
            formula &= events[event_name]
        sequences.append(
            Sequence(name, formula, model_name(initiator) if initiator else None, node.label)
        )
    return replace(model, events=events, _sequences=tuple(sequences))


def _factor(sequence: Node, paths: list[Path]) -> Expression | None:
    if not any(path.factors for path in paths):
        return None
    if not any(path.formulas for path in paths):
        return apply("add", *(apply("mul", 1, *path.factors) for path in paths))
    if len({path.factors for path in paths}) > 1:
        what = f"{sequence.get('name')!r}, whose paths have formulas and differing expressions,"
        raise sequence.unsupported(what)
    return apply("mul", *paths[0].factors)
