"""Results under their JSON keys, which are public."""

from __future__ import annotations

from dataclasses import asdict

from bddfta.analysis.product import Product
from bddfta.analysis.summary import FamilySummary, Summary

Record = dict[str, object]


def result_record(summary: Summary) -> Record:
    record: Record = {
        "source": summary.source,
        "name": summary.name,
        "kind": summary.kind,
        "label": summary.label,
        "mission_time": summary.mission_time,
        "probability": summary.probability,
        "frequency": summary.frequency,
        "monotone": summary.monotone,
    }
    record.update({name: family_record(family) for name, family in summary.families.items()})
    record["skipped"] = map(asdict, summary.skipped)
    return record


def family_record(family: FamilySummary) -> Record:
    return {
        "count": family.count,
        "by_order": family.by_order,
        "truncated": family.truncated,
        "max_order": family.max_order,
        "cutoff": family.cutoff,
        "listed": family.listed,
        "products": map(product_record, family.products),
    }


def product_record(product: Product) -> Record:
    return {
        "failed": product.failed,
        "working": product.working,
        "probability": product.probability,
        "frequency": product.frequency,
    }
