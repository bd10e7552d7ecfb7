"""Open-PSA's arithmetic on arrays, with the derivatives that carry a frequency through it."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

import numpy as np

from bddfta.model.laws import Numbers

Unary = Callable[[Numbers], Numbers]

_UNARY: dict[str, tuple[Unary, Unary]] = {
    "neg": (np.negative, lambda x: -1.0),
    "abs": (np.abs, np.sign),
    "acos": (np.arccos, lambda x: -1 / np.sqrt(1 - x * x)),
    "asin": (np.arcsin, lambda x: 1 / np.sqrt(1 - x * x)),
    "atan": (np.arctan, lambda x: 1 / (1 + x * x)),
    "cos": (np.cos, lambda x: -np.sin(x)),
    "cosh": (np.cosh, np.sinh),
    "exp": (np.exp, np.exp),
    "log": (np.log, np.reciprocal),
    "log10": (np.log10, lambda x: 1 / (x * np.log(10))),
    "sin": (np.sin, np.cos),
    "sinh": (np.sinh, np.cosh),
    "tan": (np.tan, lambda x: np.cos(x) ** -2),
    "tanh": (np.tanh, lambda x: np.cosh(x) ** -2),
    "sqrt": (np.sqrt, lambda x: 0.5 / np.sqrt(x)),
    "ceil": (np.ceil, lambda x: 0.0),
    "floor": (np.floor, lambda x: 0.0),
    "not": (lambda x: (x == 0) * 1.0, lambda x: 0.0),
}
# Each with its derivatives by the first and by the second argument.
_BINARY: dict[str, Callable[[Numbers, Numbers], tuple[Numbers, Numbers, Numbers]]] = {
    "add": lambda x, y: (x + y, 1.0, 1.0),
    "sub": lambda x, y: (x - y, 1.0, -1.0),
    "mul": lambda x, y: (x * y, y, x),
    "div": lambda x, y: (x / y, 1 / y, -x / y / y),
    "mod": lambda x, y: (np.fmod(x, y), 1.0, -np.trunc(x / y)),
    "pow": lambda x, y: (x**y, y * x ** (y - 1), x**y * np.log(x)),
    "min": lambda x, y: (np.minimum(x, y), x <= y, x > y),
    "max": lambda x, y: (np.maximum(x, y), x >= y, x < y),
}
_TESTS: dict[str, Callable[..., Numbers]] = {
    "eq": np.equal,
    "df": np.not_equal,
    "lt": np.less,
    "gt": np.greater,
    "leq": np.less_equal,
    "geq": np.greater_equal,
    "and": lambda *values: reduce(np.logical_and, values, True),
    "or": lambda *values: reduce(np.logical_or, values, False),
}
STEPWISE = frozenset(("ceil", "floor", "mod", "not", "ite", "min", "max", *_TESTS))
Dual = tuple[Numbers, Numbers]  # a value, and its flow: None if it does not move with time


def operate(operator: str, arguments: list[Dual]) -> Dual:
    if operator in _UNARY:
        (function, derivative), (value, flow) = _UNARY[operator], arguments[0]
        return function(value), None if flow is None else derivative(value) * flow
    if operator in _TESTS:
        return _TESTS[operator](*(value for value, _ in arguments)) * 1.0, None
    if operator == "ite":
        (test, _), (then, then_flow), (other, other_flow) = arguments
        flow = _chain((test != 0, then_flow), (test == 0, other_flow))
        return np.where(test != 0, then, other), flow
    if operator == "mean":
        return operate("div", [operate("add", arguments), (np.float64(len(arguments)), None)])
    value, flow = arguments[0]
    for other, other_flow in arguments[1:]:
        value, by_first, by_second = _BINARY[operator](value, other)
        flow = _chain((by_first, flow), (by_second, other_flow))
    return value, flow


def _chain(*terms: tuple[Numbers, Numbers]) -> Numbers:
    moving = [np.where(slope == 0, 0.0, slope * flow) for slope, flow in terms if flow is not None]
    return sum(moving) if moving else None
