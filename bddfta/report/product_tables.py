"""A list of products as a table."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import chain, islice

from bddfta.analysis.product import Product, SequenceProduct
from bddfta.model.notation import STANDARD, Notation
from bddfta.report.document import Table
from bddfta.report.wording import figure, percent

_BARE_NAME = re.compile(r"[A-Za-z]{0,3}[-_]?\d[\d_/-]*[A-Za-z]?[\d_/-]*")  # such as BE289


def amount_of(product: Product, per_year: bool) -> float:
    return (product.annual_frequency if per_year else product.probability) or 0.0


def labels_for_bare_names(products: Iterable[Product], labels: Mapping[str, str]) -> dict[str, str]:
    """All labels that stand beside names that say nothing, if the products have such a name."""
    names = (name for product in products for name in product.failed + product.working)
    if not any(name in labels and _BARE_NAME.fullmatch(name) for name in names):
        return {}
    return {name: label for name, label in labels.items() if _BARE_NAME.fullmatch(name)}


def product_table(
    products: Iterable[Product],
    exact: float | None,
    labels: Mapping[str, str] | None = None,
    per_year: bool = False,
    notation: Notation = STANDARD,
) -> Table:
    """If the figures are `per_year`, so is `exact`."""
    rest = iter(products)
    listed = list(islice(rest, 1))
    first = listed[0] if listed else Product()
    is_of_total = isinstance(first, SequenceProduct)
    columns: dict[str, Callable[[Product], str]] = {}
    if per_year:
        columns[">per year"] = lambda product: figure(product.annual_frequency)
    elif first.probability is not None:
        columns[">probability"] = lambda product: figure(product.probability)
    if first.probability is not None and exact:
        share = ">of total" if is_of_total else ">of top"
        columns[share] = lambda product: percent(amount_of(product, per_year) / exact)
    if first.frequency is not None:
        columns[">per hour"] = lambda product: figure(product.frequency)
    if is_of_total:
        columns["<initiator"] = lambda product: getattr(product, "initiating_event", None) or ""
        columns["<sequence"] = lambda product: getattr(product, "sequence", "")
    columns["<events"] = lambda product: notation.product(product.failed, product.working)
    if labels:
        columns["<which are"] = lambda product: described(product, labels)
    rows = (
        [str(rank), *(cell(product) for cell in columns.values())]
        for rank, product in enumerate(chain(listed, rest), 1)
    )
    header, align = [head[1:] for head in columns], "".join(head[0] for head in columns)
    return Table(["#", *header], ">" + align, rows, sortable=True)


def described(product: Product, labels: Mapping[str, str]) -> str:
    words = [labels.get(name, name) for name in product.failed]
    return "; ".join(words + [f"not {labels.get(name, name)}" for name in product.working])
