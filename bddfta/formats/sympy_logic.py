"""A sympy Boolean expression as a formula."""

from __future__ import annotations

from typing import Any

from sympy import Symbol
from sympy.logic import boolalg

from bddfta.errors import UnsupportedError
from bddfta.model.formula import Constant, Formula, Operation, Reference, all_of, nor, xor
from bddfta.model.traversal import postorder

_OPERATORS = {
    boolalg.And: "and",
    boolalg.Or: "or",
    boolalg.Not: "not",
    boolalg.Xor: "xor",
    boolalg.Nand: "nand",
    boolalg.Nor: "nor",
    boolalg.Implies: "imply",
}


def from_sympy(expression: Any) -> Formula:
    formulas: dict[Any, Formula] = {}
    symbols: dict[str, Any] = {}
    for part in postorder([expression], _arguments):
        if isinstance(part, Symbol) and symbols.setdefault(part.name, part) != part:
            raise UnsupportedError(
                f"two different symbols are called {part.name!r}", name=part.name
            )
        formulas[part] = _formula(part, tuple(formulas[each] for each in _arguments(part)))
    return formulas[expression]


def _arguments(part: Any) -> tuple[Any, ...]:
    return tuple(part.args) if isinstance(part, boolalg.BooleanFunction) else ()


def _formula(part: Any, inputs: tuple[Formula, ...]) -> Formula:
    if isinstance(part, Symbol):
        return Reference(part.name)
    if isinstance(part, boolalg.BooleanAtom):
        return Constant(bool(part))
    if type(part) in _OPERATORS:
        return Operation(_OPERATORS[type(part)], inputs)
    if isinstance(part, boolalg.Equivalent):  # all the same, which is not our associative iff
        return all_of(*inputs) | nor(*inputs)
    if isinstance(part, boolalg.Xnor):
        return ~xor(*inputs)
    if isinstance(part, boolalg.ITE):
        return inputs[0] & inputs[1] | ~inputs[0] & inputs[2]
    kind = type(part).__name__
    raise UnsupportedError(f"sympy's {kind} is no Boolean connective or symbol: {part}", name=kind)
