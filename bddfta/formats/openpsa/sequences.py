"""Joining the paths of event trees into sequences."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from bddfta.formats.openpsa.document import Node
from bddfta.formats.openpsa.event_trees import EventTrees, Path
from bddfta.formats.openpsa.scopes import model_name
from bddfta.model.computed import Computed
from bddfta.model.elements import Event
from bddfta.model.expression import Expression, apply, plain_number
from bddfta.model.formula import Constant
from bddfta.model.model import Model, unused_name
from bddfta.model.scenarios import Sequence
from bddfta.model.settings import joined


def with_sequences(model: Model, trees: EventTrees) -> Model:
    """The model with its sequences, and an event for the expressions that each one collects."""
    ending_in: defaultdict[tuple[Node | None, Node], list[Path]] = defaultdict(list)
    for initiator, path in trees.paths():
        assert path.sequence is not None  # every branch ends in one
        ending_in[initiator, path.sequence].append(path)
    events, taken, sequences = dict(model.events), set(model.elements), []
    for (initiator, node), paths in ending_in.items():
        name, factor, event = model_name(node), _factor(node, paths), None
        if factor is not None:
            event = Event(
                unused_name(f"{name}-collected", taken), Computed(factor), location=node.location
            )
            taken.add(event.name)
            events[event.name] = event
        start = model_name(initiator) if initiator else None
        collected = tuple(path.formulas for path in paths)
        sequences.append(Sequence(name, Constant(False), start, node.label, collected, event))
    return replace(model, events=events, _sequences=joined(sequences, model))


def _factor(sequence: Node, paths: list[Path]) -> Expression | None:
    if not any(path.factors for path in paths):
        return None
    if not any(path.formulas for path in paths):
        return apply("add", *(apply("mul", 1, *path.factors) for path in paths))
    if len({tuple(plain_number(each) or each for each in path.factors) for path in paths}) > 1:
        what = f"{sequence.get('name')!r}, whose paths have formulas and differing expressions,"
        raise sequence.unsupported(what)
    return apply("mul", *paths[0].factors)
