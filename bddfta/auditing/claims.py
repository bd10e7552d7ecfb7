"""What another tool says about one top event."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from bddfta.errors import NOWHERE, InputError, Location
from bddfta.formats.tables import with_decimal_point

# What a right program loses to rounding, however many digits it prints.
_ROUNDING = 1e-10


class Stated(NamedTuple):
    """A number, and how far the truth may be from it at the digits it was given with."""

    text: str
    value: float
    tolerance: float
    digits: int

    def fits(self, truth: float, noise: float = 0.0) -> bool:
        if not math.isfinite(truth) or not math.isfinite(self.value):
            return truth == self.value
        return abs(truth - self.value) <= self.tolerance + _ROUNDING * abs(truth) + noise


def stated(given: object, where: Location = NOWHERE, least_digits: int = 1) -> Stated:
    """`least_digits` is for tools that print so many but drop the zeros at the end.

    >>> stated("2.50e-3").fits(0.002504), stated("2.50e-3").fits(0.002506)
    (True, False)
    """
    text = str(given).strip()
    try:
        number = Decimal(with_decimal_point(text.removesuffix("%").strip()))
        number = number.scaleb(-2) if text.endswith("%") else number
        value = float(number)
    except (InvalidOperation, ArithmeticError, ValueError):
        raise InputError(f"not a number: {text!r}", where) from None
    _, digits, exponent = number.as_tuple()
    if not math.isfinite(value) or not isinstance(exponent, int):
        return Stated(text, value, 0.0, len(digits))
    if value == 0:
        # Only a row of decimals, as in 0.0000, says that something small was rounded away.
        rounded = len(text) > 3 and "e" not in text.lower() and least_digits == 1
        return Stated(text, 0.0, 0.5 * 10.0**exponent if rounded else 0.0, 1)
    shown = max(len(digits), 6 if text in ("1", "1.0") else least_digits)
    return Stated(text, value, 0.5 * 10.0 ** (exponent + len(digits) - shown), shown)


class ClaimedProduct(NamedTuple):
    failed: list[str]
    working: list[str]
    probability: Stated | None = None
    location: Location = NOWHERE


@dataclass
class Claims:
    """`products` can be gone through once. `family` and `max_order` are what the tool declares."""

    name: str | None = None
    initiating_event: str | None = None
    phase: str | None = None
    location: Location = NOWHERE
    probability: Stated | None = None
    count: Stated | None = None
    products: Iterable[ClaimedProduct] | None = None
    partial: bool = False  # the tool says that it lists only some of its products
    importance: dict[str, dict[str, Stated]] = field(default_factory=dict)
    family: str | None = None
    max_order: int | None = None
    mission_time: float | None = None
    common_causes: bool = True
