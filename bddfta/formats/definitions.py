"""What the files of one model define, gathered before names are resolved across them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from bddfta.errors import InputError, Location, some, unknown, warn
from bddfta.model.elements import Element, Event, Gate
from bddfta.model.formula import Reference
from bddfta.model.model import Model, assemble, names_in


@dataclass
class Definitions:
    elements: list[Element] = field(default_factory=list)
    tops: dict[str, Location] = field(default_factory=dict)
    mission_time: float | None = None

    def set_mission_time(self, hours: float, location: Location) -> None:
        if self.mission_time not in (None, hours):
            message = f"the mission time is {hours:g} h here and {self.mission_time:g} h elsewhere"
            raise InputError(message, location, name="mission_time")
        self.mission_time = hours

    def model(self, source: str) -> Model:
        model = assemble([*self.elements, *self._implied_events(source)], tuple(self.tops))
        for name, location in self.tops.items():
            if name not in model.elements:
                raise unknown("top", name, model.elements, location)
        hours = model.mission_time if self.mission_time is None else self.mission_time
        return replace(model, source=source, mission_time=hours)

    def undefined(self) -> dict[str, Reference]:
        """The names that gates use and nothing defines, unless they are said to be no events."""
        defined = {element.name for element in self.elements}
        return {
            used.name: used
            for gate in self.elements
            if isinstance(gate, Gate)
            for used in names_in(gate.formula)
            if isinstance(used, Reference)
            and used.name not in defined
            and used.kind in (None, Event.kind)
        }

    def _implied_events(self, source: str) -> list[Event]:
        # Beside defined events an undefined one is most likely a slip, so it stays an error.
        if any(isinstance(element, Event) for element in self.elements):
            return []
        undefined = self.undefined()
        if undefined:
            message = f"no basic event is defined; taken as basic events: {some(undefined)}"
            warn(message, Location(source))
        return [Event(name, location=used.location) for name, used in undefined.items()]
