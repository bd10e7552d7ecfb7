"""Failure models: how likely, and how often, a basic event is failed."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

from bddfta.model import quantities


class Likelihood(NamedTuple):
    """An event's figures. `working` is kept beside `failed` because 1 − q loses digits."""

    failed: float
    working: float
    frequency: float | None = None


class FailureModel(ABC):
    """What gives a basic event its probability and frequency."""

    @abstractmethod
    def likelihood(self, mission_time: float) -> Likelihood:
        """The figures that stand for the event in a mission of so many hours."""


@dataclass(frozen=True)
class Fixed(FailureModel):
    """A probability that does not change with time. It has no frequency."""

    probability: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "probability", quantities.probability(self.probability))

    def likelihood(self, mission_time: float) -> Likelihood:
        return Likelihood(self.probability, 1 - self.probability)
