"""Boolean formulas: connectives over named events and gates."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NoReturn

from bddfta.display import Drawn
from bddfta.errors import NOWHERE, InputError, Location

OPERATORS = ("and", "or", "not", "xor", "nand", "nor", "iff", "imply", "atleast", "cardinality")
_FIXED_INPUT_COUNTS = {"not": 1, "imply": 2}
# Extending a wider gate input by input would take quadratic time, so from here on they nest.
_WIDEST_CHAINED_GATE = 64


class Formula(Drawn):
    """Anything that is true or false in a state of the system. Combine with `~ & ^ |`."""

    __slots__ = ()

    def __and__(self, other: Formula) -> Formula:
        return self._chain("and", other)

    def __or__(self, other: Formula) -> Formula:
        return self._chain("or", other)

    def __xor__(self, other: Formula) -> Formula:
        return self._chain("xor", other)

    def __invert__(self) -> Formula:
        return Operation("not", (self,))

    def __bool__(self) -> NoReturn:
        raise TypeError("a formula has no truth value: write ~ & | in place of not, and, or")

    def _chain(self, operator: str, other: Formula) -> Formula:
        if (
            isinstance(self, Operation)
            and self.operator == operator
            and len(self.inputs) < _WIDEST_CHAINED_GATE
        ):
            return Operation(operator, (*self.inputs, other))
        return Operation(operator, (self, other))


@dataclass(frozen=True, eq=False, slots=True)
class Constant(Formula):
    value: bool


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Operation(Formula):
    """A connective. `minimum` and `maximum` count the true inputs of a vote."""

    operator: str
    inputs: tuple[Formula, ...]
    minimum: int = 0
    maximum: int = 0
    location: Location = NOWHERE

    def __post_init__(self) -> None:
        problem = self._problem()
        if problem:
            raise InputError(f"{self.operator} {problem}", self.location, name=self.operator)

    def __repr__(self) -> str:
        return f"<{self.operator} of {len(self.inputs)} inputs>"

    @property
    def counts(self) -> dict[str, int]:
        """The bounds that this operator takes, by name."""
        used = {"atleast": 1, "cardinality": 2}.get(self.operator, 0)
        return dict([("minimum", self.minimum), ("maximum", self.maximum)][:used])

    def _problem(self) -> str | None:
        count = len(self.inputs)
        for given in self.inputs:
            if not isinstance(given, Formula):
                return f"takes events, gates and formulas, not {given!r}"
        if count != _FIXED_INPUT_COUNTS.get(self.operator, count):
            return f"takes {_FIXED_INPUT_COUNTS[self.operator]} input(s), not {count}"
        if count == 0:
            return "needs at least one input"
        for bound in (self.minimum, self.maximum):
            if not hasattr(bound, "__index__") or bound < 0:
                return f"counts inputs with a whole number from 0, not {bound!r}"
        if self.minimum > count:
            return f"asks for {self.minimum} of only {count} inputs"
        if self.operator == "cardinality" and self.minimum > self.maximum:
            return f"has a minimum of {self.minimum} above its maximum of {self.maximum}"
        return None


class Named(Formula):
    """A formula that stands for the model's definition of that name."""

    __slots__ = ()
    name: str
    location: Location


@dataclass(frozen=True, eq=False, slots=True)
class Reference(Named):
    """A name in a file. `kind` is what the file says it is, if it says."""

    name: str
    location: Location = NOWHERE
    kind: str | None = None


def inputs_of(formula: Formula) -> tuple[Formula, ...]:
    """The direct inputs, not looking behind names."""
    return formula.inputs if isinstance(formula, Operation) else ()


def all_of(*inputs: Formula) -> Formula:
    """An AND gate."""
    return Operation("and", inputs)


def any_of(*inputs: Formula) -> Formula:
    """An OR gate."""
    return Operation("or", inputs)


def xor(*inputs: Formula) -> Formula:
    """True when an odd number of the inputs is."""
    return Operation("xor", inputs)


def nand(*inputs: Formula) -> Formula:
    """True unless all inputs are."""
    return Operation("nand", inputs)


def nor(*inputs: Formula) -> Formula:
    """True when no input is."""
    return Operation("nor", inputs)


def iff(*inputs: Formula) -> Formula:
    """True when two inputs agree; more inputs associate, as in Open-PSA."""
    return Operation("iff", inputs)


def imply(premise: Formula, conclusion: Formula) -> Formula:
    """`~premise | conclusion`."""
    return Operation("imply", (premise, conclusion))


def atleast(minimum: int, *inputs: Formula) -> Formula:
    """True when `minimum` or more of the inputs are."""
    return Operation("atleast", inputs, minimum)


def cardinality(minimum: int, maximum: int, *inputs: Formula) -> Formula:
    """True when from `minimum` to `maximum` of the inputs are."""
    return Operation("cardinality", inputs, minimum, maximum)
