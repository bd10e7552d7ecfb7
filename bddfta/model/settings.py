"""Formulas as they are under house event states that hold for them alone."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from bddfta.model.formula import Constant, Formula, Named, Operation
from bddfta.model.model import Model
from bddfta.model.traversal import postorder


class HouseSettings:
    """Copies only the gates that a setting reaches, and each once for the same settings."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._copies: dict[frozenset[tuple[str, bool]], dict[Formula, Formula]] = {}

    def apply(self, formula: Formula, states: Mapping[str, bool]) -> Formula:
        if not states:
            return formula
        copies = self._copies.setdefault(frozenset(states.items()), {})
        for part in postorder([formula], self._model._below, copies):
            below = self._model._below(part)
            copied = tuple(copies[each] for each in below)
            if isinstance(part, Named) and part.name in states:
                copies[part] = Constant(states[part.name])
            elif copied == below:
                copies[part] = part
            else:
                copies[part] = (
                    replace(part, inputs=copied) if isinstance(part, Operation) else copied[0]
                )
        return copies[formula]
