"""Where a model comes from and what is to be changed in it, as data."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from bddfta.formats.loading import example, load, parse
from bddfta.model.model import Model


class Source(NamedTuple):
    files: tuple[str, ...] = ()
    expression: str | None = None
    example: str | None = None
    encoding: str | None = None
    probability_of_all: float | None = None
    probabilities: Mapping[str, str] = {}
    states: Mapping[str, bool] = {}

    def __str__(self) -> str:
        return ", ".join(self.files) or self.example or "the formula"

    def read(self) -> Model:
        if self.expression is not None:
            model = parse(self.expression)
        elif self.example is not None:
            model = example(self.example)
        else:
            model = load(*self.files, encoding=self.encoding)
        if self.probability_of_all is not None:
            model = model.with_probabilities(self.probability_of_all)
        if self.probabilities:
            model = model.with_probabilities(self.probabilities)
        return model.with_states(self.states) if self.states else model
