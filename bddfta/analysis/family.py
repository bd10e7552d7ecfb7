"""A family of products, counted, limited and ranked without being listed."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice

from bddfta.analysis.estimates import Estimates, independent_union
from bddfta.analysis.inclusion_exclusion import InclusionExclusion, inclusion_exclusion
from bddfta.analysis.product import Product, ProductLike, as_product
from bddfta.analysis.study import Study
from bddfta.display import Displayed
from bddfta.engine.kernels.bdd import Bdd
from bddfta.engine.kernels.covering import union_of
from bddfta.engine.kernels.cutoff import Cutoff
from bddfta.engine.kernels.diagram import Diagram, without_modules
from bddfta.engine.kernels.listing import Listing
from bddfta.engine.kernels.products import Products
from bddfta.engine.kernels.store import reals
from bddfta.engine.structure import Structure
from bddfta.errors import InputError, unknown
from bddfta.model import quantities

FAMILIES = ("boolean_products", "cut_sets", "prime_implicants", "negations_ignored")
# A product whose probability is the cutoff must be kept even if rounding puts it just below.
_CUTOFF_SLACK = 1 - 1e-12


class Family(Displayed):
    """The products of one kind. Iteration gives the most probable first, and is lazy."""

    def __init__(
        self,
        name: str,
        structure: Structure,
        study: Study,
        max_order: int | None = None,
        cutoff: float | None = None,
    ) -> None:
        self._name, self._structure, self._study = name, structure, study
        self._max_order, self._cutoff = max_order, cutoff
        self._part: int | None = None  # the root, if this is only some of the named family

    @property
    def name(self) -> str:
        """Which family this is, such as "cut_sets"."""
        return self._name

    @property
    def max_order(self) -> int | None:
        return self._max_order

    @property
    def cutoff(self) -> float | None:
        return self._cutoff

    @property
    def count(self) -> int:
        """The exact number of products."""
        return sum(self._by_order.values())

    @property
    def by_order(self) -> dict[int, int]:
        """How many products there are of each order."""
        return dict(self._by_order)

    @property
    def truncated(self) -> bool:
        """Whether a limit left products out, or spared the work of finding out."""
        return self._selection[1]

    @cached_property
    def estimates(self) -> Estimates:
        """The top's probability as other tools work it out from these products."""
        return Estimates(self)

    @cached_property
    def frequency(self) -> float | None:
        """The top's frequency per hour by the cut set formula, Σ Wᵢ Π (1 − Qⱼ) over j ≠ i."""
        if not self._has_frequencies:
            return None
        return independent_union(self._products, self._weights, self._frequencies).frequency

    def inclusion_exclusion(self, terms: int | None = None) -> InclusionExclusion:
        """The inclusion-exclusion series of the union, cut off after so many terms."""
        self._study.require_figures(self._structure.events, "inclusion-exclusion")
        return inclusion_exclusion(self._products, self._weights, self.count, terms)

    def limit(self, max_order: int | None = None, cutoff: float | None = None) -> Family:
        """The products of at most `max_order` events and of probability `cutoff` or more."""
        if max_order is not None and (not hasattr(max_order, "__index__") or max_order < 0):
            raise InputError(f"max_order must be a whole number from 0, not {max_order!r}")
        if cutoff is not None:
            cutoff = quantities.probability(cutoff, "the cutoff")
            self._study.require_figures(self._structure.written_events, "a cutoff")
        limited = Family(
            self._name,
            self._structure,
            self._study,
            min((n for n in (max_order, self._max_order) if n is not None), default=None),
            max((p for p in (cutoff, self._cutoff) if p is not None), default=None),
        )
        limited._part = self._part
        return limited

    def top(self, count: int) -> list[Product]:
        """The most probable products; the shortest if events have no probabilities."""
        if not hasattr(count, "__index__") or count < 0:
            raise InputError(f"cannot list {count} products")
        return sorted(islice(self, min(count, self.count)), key=_reading_order)

    def __iter__(self) -> Iterator[Product]:
        has_probability, has_frequency = self._has_probabilities, self._has_frequencies
        for failed, working, probability, frequency in self._listing():
            yield Product(
                tuple(failed),
                tuple(working),
                probability if has_probability else None,
                frequency if has_frequency else None,
            )

    def __contains__(self, given: ProductLike) -> bool:
        product, number = as_product(given), self._structure.number
        if not all(name in number for name in product.failed + product.working):
            return False
        return self._structure.zdd.contains(self._root, sorted(literals_of(product, number)))

    def __bool__(self) -> bool:
        return self._root != 0

    def __len__(self) -> int:
        return self.count

    def __repr__(self) -> str:
        return f"<Family of {self.count:,} {self._name.replace('_', ' ')}>"

    @property
    def _root(self) -> int:
        return self._selection[0]

    @cached_property
    def _selection(self) -> tuple[int, bool]:
        structure, zdd = self._structure, self._structure.zdd
        if self._part is not None:
            found, complete = self._part, False
        elif self._name == "prime_implicants" and self._max_order is not None:
            found, complete = structure.prime_implicants_for(self._max_order)
        else:
            found, complete = getattr(structure, self._name), True

        def select() -> int:
            family = found
            if self._max_order is not None and self._max_order < len(structure.events):
                family = zdd.up_to(family, self._max_order)
            if self._cutoff:
                kept = Cutoff(Products(zdd, family), self._weights, zdd)
                family = kept.family(self._cutoff * _CUTOFF_SLACK)
            return family

        family = structure.deep("limiting products", select)
        return family, family != found or not complete

    def _with_root(self, root: int) -> Family:
        """Other products over the same events."""
        part = Family(self._name, self._structure, self._study)
        part._part = root
        return part

    def _within(self, product: Product) -> Family:
        """The products that are part of the given one."""
        structure, zdd, root = self._structure, self._structure.zdd, self._root
        number, inside = structure.number, {*literals_of(product, structure.number)}
        others: list[tuple[int, ...]] = [
            (literal,) for literal in range(2 * len(number)) if literal not in inside
        ]
        return self._with_root(
            structure.deep(
                "comparing products", lambda: zdd.unabsorbed(root, zdd.family_of(others))
            )
        )

    def _probability_beyond(self, other: Family) -> float | None:
        """The probability that one of these products occurs and none of the other family."""
        if not self._has_probabilities:
            return None
        structure, mine, theirs = self._structure, self._products, other._products
        bdd = Bdd(structure.budget)
        root = structure.deep(
            "uniting products", lambda: bdd.conjoin(union_of(mine, bdd), union_of(theirs, bdd) ^ 1)
        )
        return self._study.probability(without_modules(bdd, structure.events, root))

    @cached_property
    def _union(self) -> Diagram:
        structure, products = self._structure, self._products
        bdd = Bdd(structure.budget)
        root = structure.deep("uniting products", lambda: union_of(products, bdd))
        return without_modules(bdd, structure.events, root)

    @property
    def _equals_the_top(self) -> bool:
        """Whether the union of the products is known to be the top event itself."""
        if self.truncated:
            return False
        if self._name == "cut_sets":
            return self._structure.monotone
        return self._name != "negations_ignored" or not self._structure.has_negations

    @cached_property
    def _products(self) -> Products:
        return Products(self._structure.zdd, self._root)

    @cached_property
    def _by_order(self) -> dict[int, int]:
        products = self._products
        with self._structure.budget.working_on("counting products"):
            return products.by_order()

    @cached_property
    def _has_probabilities(self) -> bool:
        return not self._study.lacking_figures(self._structure.events)

    @property
    def _has_frequencies(self) -> bool:
        return self._has_probabilities and self._frequencies is not None

    @cached_property
    def _weights(self) -> array[float]:
        events = self._structure.events
        return self._study.weights(events) if self._has_probabilities else reals(2 * len(events), 1)

    @cached_property
    def _frequencies(self) -> array[float] | None:
        return self._study.frequencies(self._structure.events)

    def _listing(self, spell: Callable[[str], str] = str) -> Listing:
        """Bare rows, with names as `spell` writes them: quick enough for millions."""
        names = sorted(self._structure.events)
        place = {name: rank for rank, name in enumerate(names)}
        rank = array("i", [place[name] for name in self._structure.events])
        frequencies = self._frequencies or reals(len(self._weights))
        return Listing(self._products, self._weights, frequencies, rank, [*map(spell, names)])


def family_named(word: str) -> str:
    """A family's name, whether it is written with hyphens or underscores."""
    known = [name.replace("_", "-") for name in FAMILIES]
    if word.strip().replace("_", "-") not in known:
        raise unknown("family of products", word, known)
    return word.strip().replace("-", "_")


def literals_of(product: Product, number: dict[str, int]) -> list[int]:
    sides = enumerate((product.failed, product.working))
    return [2 * number[name] + sign for sign, names in sides for name in names if name in number]


def _reading_order(product: Product) -> tuple[float, int, tuple[str, ...], tuple[str, ...]]:
    return -(product.probability or 0.0), product.order, product.failed, product.working
