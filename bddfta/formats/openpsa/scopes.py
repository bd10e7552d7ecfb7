"""Open-PSA names: public ones stand alone, private ones under their containers' dotted path."""

from __future__ import annotations

from typing import NamedTuple

from bddfta.formats.openpsa.document import Node
from bddfta.formats.openpsa.vocabulary import ORIGINAL_NAME


class Scope(NamedTuple):
    path: str = ""
    private: bool = False

    def inside(self, container: Node) -> Scope:
        return Scope(f"{self.path}{container.get('name')}.", self.hides(container))

    def hides(self, definition: Node) -> bool:
        role = definition.attributes.get("role", "private" if self.private else "public")
        if role not in ("private", "public"):
            raise definition.error(f"a role is private or public, not {role!r}")
        return role == "private"


class Namespace:
    """The definitions of one sort, found by any name that reaches them."""

    def __init__(self) -> None:
        self._by_path: dict[str, str] = {}
        self._public: dict[str, str] = {}

    def register(self, definition: Node, scope: Scope) -> str:
        """Note a definition, and return the name it has in the model."""
        written = definition.get("name")
        private = scope.hides(definition)
        name = model_name(definition, scope.path if private else "")
        table, key = (self._by_path, scope.path + written) if private else (self._public, written)
        if table.get(key, name) != name:
            raise definition.error(f"{written!r} is defined twice")
        if scope.path:
            self._by_path[scope.path + written] = name
        if not private:
            self._public[written] = name
        return name

    def aliases(self) -> dict[str, str]:
        return {written: name for written, name in self._public.items() if written != name}

    def resolve(self, written: str, scope: Scope, local: bool = False) -> str:
        """The model's name for a reference; the reference itself if nothing defines it."""
        path = scope.path
        if local and "." not in written:
            return self._by_path.get(path + written, path + written)
        name = self._by_path.get(path + written) or self._public.get(written)
        while name is None and path:
            path = path[: path.rfind(".", 0, -1) + 1]
            name = self._by_path.get(path + written)
        return name or self._by_path.get(written, written)


def model_name(definition: Node, path: str = "") -> str:
    return (definition.notes or {}).get(ORIGINAL_NAME) or path + definition.get("name")
