"""The named parts of a fault tree: basic events, house events and gates."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

from bddfta.errors import NOWHERE, InputError, Location
from bddfta.model import quantities
from bddfta.model.failure import FailureModel, Fixed
from bddfta.model.formula import Formula, Named


@dataclass(frozen=True, eq=False, init=False)
class Event(Named):
    """A basic event, with a probability, a failure model, or neither.

    >>> Event("pump", 0.01).model
    Fixed(probability=0.01)
    """

    kind: ClassVar[str] = "basic event"
    name: str
    model: FailureModel | None
    label: str | None
    location: Location

    def __init__(
        self,
        name: str,
        probability: float | str | FailureModel | None = None,
        *,
        label: str | None = None,
        location: Location = NOWHERE,
    ) -> None:
        check_name(name, location)
        if probability is not None and not isinstance(probability, FailureModel):
            try:
                what = f"the probability of {name!r}"
                probability = Fixed(quantities.probability(probability, what, location))
            except InputError as error:
                error.name = name
                raise
        vars(self).update(name=name, model=probability, label=label, location=location)

    def __repr__(self) -> str:
        return f"Event({self.name!r}, {self.model!r})"


@dataclass(frozen=True, eq=False)
class HouseEvent(Named):
    """A switch that is true or false for the whole analysis."""

    kind: ClassVar[str] = "house event"
    name: str
    state: bool = False
    _: KW_ONLY
    label: str | None = None
    location: Location = NOWHERE

    def __post_init__(self) -> None:
        check_name(self.name, self.location)
        if self.state not in (True, False):
            message = f"house event {self.name!r} is true or false, not {self.state!r}"
            raise InputError(message, self.location, name=self.name)

    def __repr__(self) -> str:
        return f"HouseEvent({self.name!r}, {self.state})"


@dataclass(frozen=True, eq=False)
class Gate(Named):
    """A formula with a name, by which other gates can share it."""

    kind: ClassVar[str] = "gate"
    name: str
    formula: Formula
    _: KW_ONLY
    label: str | None = None
    location: Location = NOWHERE

    def __post_init__(self) -> None:
        check_name(self.name, self.location)
        if not isinstance(self.formula, Formula):
            message = f"gate {self.name!r} needs a formula of events, not {self.formula!r}"
            raise InputError(message, self.location, name=self.name)

    def __repr__(self) -> str:
        return f"Gate({self.name!r}, {self.formula!r})"


Element = Event | HouseEvent | Gate


def check_name(name: object, location: Location) -> None:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"a name must be text and not empty: {name!r}", location)
    if not name.replace("\N{NO-BREAK SPACE}", " ").isprintable():
        raise InputError(f"the name {name!r} holds a character that is not printable", location)
