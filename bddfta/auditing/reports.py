"""Claims from an Open-PSA report as SCRAM writes it, read as a stream."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bddfta.analysis.importance import OPENPSA_MEASURES
from bddfta.auditing.claims import ClaimedProduct, Claims, Stated, stated
from bddfta.errors import InputError, Location
from bddfta.formats.openpsa.document import local_name, stream_elements
from bddfta.model import quantities
from bddfta.model.common_cause import combination_name

_TAGS = ("information", "sum-of-products", "product", "importance", "sequence")
_PRINTED_DIGITS = 6


def read_report(path: str, encoding: str | None = None) -> Iterator[Claims]:
    """Several of the claims may concern one top. Take each one's products before the next."""
    events = stream_elements(path, encoding, "report", _TAGS)
    settings = Claims()
    for event, element in events:
        tag, where = local_name(element), Location(path, element.sourceline)
        if "name" not in element.attrib:
            settings = (
                _settings(element, where) if (event, tag) == ("end", "information") else settings
            )
            continue
        owner = element.getparent() if tag == "sequence" else element
        claims = replace(
            settings,
            name=element.get("name"),
            initiating_event=owner.get("name" if tag == "sequence" else "initiating-event"),
            phase=owner.get("phase"),
            location=where,
        )
        if (event, tag) == ("start", "sum-of-products"):
            claims.probability = _number(element, "probability", where)
            if "not computed" not in element.get("warning", ""):
                claims.count = _number(element, "products", where, least_digits=1)
                claims.partial = "listed" in element.get("warning", "")
                claims.products = _products(events, path)
            if element.get("description", "").lower() == "prime implicants":
                claims.family = "prime_implicants"
            yield claims
        elif (event, tag) == ("end", "importance"):
            yield replace(
                claims, importance={_name(each, where): _factors(each, where) for each in element}
            )
        elif (event, tag) == ("end", "sequence"):
            yield replace(claims, probability=_number(element, "value", where))


def _settings(information: Any, where: Location) -> Claims:
    texts = {local_name(each): each.text for each in information.iter()}
    names = {each.get("name", "") for each in information}
    order, time = texts.get("product-order"), texts.get("mission-time")
    return Claims(
        family="prime_implicants" if "Prime Implicants" in names else None,
        max_order=None if order is None else int(quantities.number(order, "product-order", where)),
        mission_time=None if time is None else quantities.hours(time, "mission-time", where),
        common_causes="SCRAM" not in names or "Common Cause Failure Analysis" in names,
    )


def _products(events: Iterator[tuple[str, Any]], path: str) -> Iterator[ClaimedProduct]:
    for event, element in events:
        if event != "end":
            continue
        if local_name(element) != "product":
            return
        where = Location(path, element.sourceline)
        failed, working = [], []
        for literal in element:
            if local_name(literal) == "not" and len(literal) == 1:
                working.append(_name(literal[0], where))
            else:
                failed.append(_name(literal, where))
        yield ClaimedProduct(failed, working, _number(element, "probability", where), where)


def _name(element: Any, where: Location) -> str:
    if local_name(element) == "ccf-event":
        return combination_name(member.get("name", "") for member in element)
    if local_name(element) != "basic-event" or not element.get("name"):
        raise InputError(f"expected an event with a name, found <{local_name(element)}>", where)
    return str(element.get("name"))


def _factors(element: Any, where: Location) -> dict[str, Stated]:
    found = {measure: _number(element, key, where) for key, measure in OPENPSA_MEASURES.items()}
    return {measure: number for measure, number in found.items() if number is not None}


def _number(
    element: Any, key: str, where: Location, least_digits: int = _PRINTED_DIGITS
) -> Stated | None:
    text = element.get(key)
    return None if text is None else stated(text, where, least_digits)
