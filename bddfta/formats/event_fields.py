"""An event from named fields, as the native file gives them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from bddfta.errors import InputError, Location
from bddfta.model.elements import Event, HouseEvent

EVENT_FIELDS = ("probability", "state", "label")


def event_from_fields(name: str, fields: Mapping[str, Any], where: Location) -> Event | HouseEvent:
    label = fields.get("label")
    if "state" not in fields:
        return Event(name, fields.get("probability"), label=label, location=where)
    if "probability" in fields:
        raise InputError(f"{name!r} has both a state and a probability", where, name=name)
    return HouseEvent(name, fields["state"], label=label, location=where)
