"""Bounds on the top's probability, for when the exact value is out of reach."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from bddfta.analysis.study import Study
from bddfta.engine.budget import Budget
from bddfta.engine.structure import Structure
from bddfta.errors import LimitError


class Bounds(NamedTuple):
    """The exact probability is certain to lie between them."""

    lower: float
    upper: float


def bounds(structure: Structure, study: Study, seconds: float | str) -> Bounds:
    """The closest that are reached in the time, or within the memory limit."""
    from bddfta.engine.bounds import tightening_bounds

    budget = Budget(seconds, study.budget.memory_limit)
    budget.on_progress = study.budget.on_progress
    best = Bounds(0.0, 1.0)
    rounds = tightening_bounds(
        structure.graph, structure.root, lambda name: study.likelihoods[name][:2], budget
    )
    with suppress(LimitError, MemoryError), budget.working_on("tightening bounds"):
        for lower, upper in rounds:
            best = Bounds(lower, upper)
    return best
