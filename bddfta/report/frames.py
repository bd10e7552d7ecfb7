"""Finished data as tables for pandas, which is optional."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from bddfta.analysis.estimates import ESTIMATES
from bddfta.analysis.importance import Importance
from bddfta.analysis.total import Contribution
from bddfta.errors import needing_extra

if TYPE_CHECKING:
    from pandas import DataFrame

    from bddfta.analysis.comparison import Comparison
    from bddfta.analysis.curve import Curve
    from bddfta.analysis.product import Product
    from bddfta.analysis.sampling import Sample


def pandas() -> Any:
    with needing_extra("pandas", "to_frame needs pandas"):
        import pandas
    return pandas


def product_frame(products: Sequence[Product], is_annual: bool, is_of_total: bool) -> DataFrame:
    figures = ["probability", "frequency", *["annual_frequency"] * is_annual]
    origin = ["sequence", "initiating_event"] * is_of_total
    frame = _of_attributes(products, ["order", *figures, *origin, "failed", "working"], figures)
    frame.insert(0, "product", pandas().Series(map(str, products), dtype=str))
    return frame.astype({"order": int})


def importance_frame(importance: Mapping[str, Importance]) -> DataFrame:
    measures = [each.name for each in fields(Importance)]
    frame = _of_attributes(importance.values(), measures, measures)
    return frame.set_axis(pandas().Index([*importance], name="event"))


def gate_frame(gates: Mapping[str, float]) -> DataFrame:
    index = pandas().Index([*gates], name="gate")
    return pandas().DataFrame({"probability": [*gates.values()]}, index=index, dtype=float)


def sequence_frame(sequences: Iterable[Contribution]) -> DataFrame:
    figures = ["probability", "annual_frequency", "amount", "share"]
    return _of_attributes(sequences, [each.name for each in fields(Contribution)], figures)


def comparison_frame(comparison: Comparison) -> DataFrame:
    rows = []
    for name, family in comparison.families.items():
        for estimate in ESTIMATES:
            figure = family.figures.get(estimate) if family else None
            judged = (figure.value, figure.error, figure.underestimates) if figure else [None] * 3
            rows.append((name, estimate, family and family.count, comparison.probability, *judged))
    columns = ["family", "estimate", "count", "exact", "value", "error", "underestimates"]
    # As objects first, or one missing count would turn the others into rounded floats.
    frame = pandas().DataFrame(rows, columns=columns, dtype=object)
    kinds = {"exact": float, "value": float, "error": float, "underestimates": "boolean"}
    return frame.astype(kinds).set_index(["family", "estimate"])


def curve_frame(curve: Curve) -> DataFrame:
    columns = {"time": curve.times, "probability": curve.probabilities}
    return pandas().DataFrame({**columns, "frequency": curve.frequencies}).astype(float)


def sample_frame(sample: Sample) -> DataFrame:
    return pandas().DataFrame({"probability": sample.values}, copy=True).rename_axis("trial")


def _of_attributes(things: Iterable[object], columns: list[str], figures: list[str]) -> DataFrame:
    rows = [[getattr(thing, column) for column in columns] for thing in things]
    return pandas().DataFrame(rows, columns=columns).astype(dict.fromkeys(figures, float))
