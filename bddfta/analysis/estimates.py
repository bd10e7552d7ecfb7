"""The top's probability as it is estimated from a family, without listing the family."""

from __future__ import annotations

import math
from array import array
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from bddfta.engine.kernels.products import Products
from bddfta.engine.kernels.ranking import Ranking
from bddfta.engine.kernels.store import reals

if TYPE_CHECKING:
    from bddfta.analysis.family import Family

# From the lowest to the highest, where the chain of bounds holds.
ESTIMATES = ("union", "esary_proschan_common", "esary_proschan", "rare_event")
_LARGE_PRODUCT = 1 / 16
_SUM_THAT_MAKES_CERTAIN = 800.0  # e⁻⁸⁰⁰ is 0 in a double


class Estimates:
    """Each is computed on first use, and is None if an event has no probability."""

    def __init__(self, family: Family) -> None:
        self._family = family

    @cached_property
    def union(self) -> float | None:
        """The exact probability that one of the products occurs."""
        family = self._family
        if not family._has_probabilities:
            return None
        diagram = family._structure.diagram if family._equals_the_top else family._union
        return family._study.probability(diagram)

    @cached_property
    def esary_proschan_common(self) -> float | None:
        """Esary-Proschan after the literals that all products share are factored out."""
        common = self._family._products.common_literals()
        if not common or not self._family._has_probabilities:
            return self.esary_proschan
        weights = array("d", self._family._weights)
        factor = math.prod(weights[literal] for literal in common)
        for literal in common:
            weights[literal] = 1.0
        return factor * independent_union(self._family._products, weights).probability

    @cached_property
    def esary_proschan(self) -> float | None:
        """1 − Π (1 − Qᵢ), also called the min cut upper bound."""
        family = self._family
        if not family._has_probabilities:
            return None
        return independent_union(family._products, family._weights).probability

    @cached_property
    def rare_event(self) -> float | None:
        """Σ Qᵢ, which may exceed 1."""
        family = self._family
        return family._products.total(family._weights) if family._has_probabilities else None

    def __repr__(self) -> str:
        quick = ", ".join(f"{name}={getattr(self, name)}" for name in ESTIMATES[1:])
        return f"Estimates({quick})"


class Union(NamedTuple):
    probability: float
    frequency: float


def independent_union(
    products: Products, weights: array[float], frequencies: array[float] | None = None
) -> Union:
    """The union's figures as if the products were independent of each other.

    Σ ln(1 − Qᵢ) = −Σₖ (1/k) Σᵢ Qᵢᵏ and Σ Wᵢ/(1 − Qᵢ) = Σₖ Σᵢ Wᵢ Qᵢᵏ⁻¹, and each inner sum is one
    pass. The few large products, for which the series are slow, are taken one by one.
    """
    if products.total(weights) > _SUM_THAT_MAKES_CERTAIN:
        return Union(1.0, 0.0)
    large, next_largest = _large_products(products, weights, frequencies or reals(len(weights)))
    log_none, flow, power = 0.0, 0.0, 1
    while next_largest ** (power - 1) > 1e-17:
        powers = array("d", [weight**power for weight in weights])
        log_none -= max(0.0, products.total(powers) - sum(q**power for q, _ in large)) / power
        if frequencies:
            slopes = zip(products.gradient(powers), weights, frequencies, strict=True)
            whole = math.fsum(slope * q ** (power - 1) * w for slope, q, w in slopes)
            flow += max(0.0, whole - sum(w * q ** (power - 1) for q, w in large))
        power += 1
    probability, none = -math.expm1(log_none) + 0.0, math.exp(log_none)
    frequency = flow * none
    for q, w in large:
        probability += none * q
        frequency = frequency * (1 - q) + none * w
        none *= 1 - q
    return Union(min(probability, 1.0), frequency)


def _large_products(
    products: Products, weights: array[float], frequencies: array[float]
) -> tuple[list[Union], float]:
    """The products above the threshold, and the probability of the next."""
    ranking = Ranking(products, weights)
    large: list[Union] = []
    while ranking.advance():
        ranking.measure(ranking.current, frequencies)
        if ranking.probability < _LARGE_PRODUCT:
            return large, ranking.probability
        large.append(Union(ranking.probability, ranking.frequency))
    return large, 0.0
