"""Open-PSA's random deviates: their means, and draws from them."""

from __future__ import annotations

from statistics import NormalDist

import numpy as np

from bddfta.model.laws import Numbers


def problem(operator: str, values: list[Numbers]) -> str | None:
    """What is wrong with the arguments, if anything."""
    first, second = values[:2]
    match operator, len(values):
        case "uniform-deviate", _:
            fine, wanted = first <= second, "a lower bound that is not above the upper"
        case "lognormal-deviate", 3:
            fine = (first > 0) & (second >= 1) & (values[2] > 0.5) & (values[2] < 1)
            wanted = "a mean above 0, an error factor from 1 and a level between 0.5 and 1"
        case "normal-deviate" | "lognormal-deviate", _:
            fine, wanted = second >= 0, "a standard deviation from 0"
        case "histogram", _:
            fine, wanted = _bin_widths(values) > 0, "rising bounds"
        case _:
            fine, wanted = (first > 0) & (second > 0), "two arguments above 0"
    return None if np.all(fine) else f"needs {wanted}"


def mean(operator: str, values: list[Numbers]) -> Numbers:
    first, second = values[:2]
    match operator, len(values):
        case "uniform-deviate", _:
            return (first + second) / 2
        case "lognormal-deviate", 2:
            return np.exp(first + second**2 / 2)
        case "gamma-deviate", _:
            return first * second
        case "beta-deviate", _:
            return first / (first + second)
        case "histogram", _:
            widths = _bin_widths(values)
            return sum(w * value for w, value in zip(widths, values[2::2], strict=True)) / sum(
                widths
            )
    return first


def draw(operator: str, values: list[Numbers], random: np.random.Generator, count: int) -> Numbers:
    first, second = values[:2]
    match operator, len(values):
        case "uniform-deviate", _:
            return random.uniform(first, second, count)
        case "normal-deviate", _:
            return random.normal(first, second, count)
        case "lognormal-deviate", 2:
            return random.lognormal(first, second, count)
        case "lognormal-deviate", _:
            sigma = np.log(second) / np.vectorize(NormalDist().inv_cdf)(values[2])
            return random.lognormal(np.log(first) - sigma**2 / 2, sigma, count)
        case "gamma-deviate", _:
            return random.gamma(first, second, count)
        case "beta-deviate", _:
            return random.beta(first, second, count)
    point = random.uniform(first, values[-2], count)
    return np.select([point <= bound for bound in values[1::2]], values[2::2])


def _bin_widths(values: list[Numbers]) -> Numbers:
    return np.diff(np.broadcast_arrays(values[0], *values[1::2]), axis=0)
