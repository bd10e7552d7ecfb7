"""Reading Open-PSA files: register every name, then define each."""

from __future__ import annotations

from bddfta.formats.definitions import Definitions
from bddfta.formats.openpsa.document import Node, parse_document
from bddfta.formats.openpsa.formulas import read_formula
from bddfta.formats.openpsa.scopes import Namespace, Scope
from bddfta.formats.openpsa.vocabulary import check_vocabulary, misplaced
from bddfta.model.elements import Element, Event, Gate, HouseEvent

_CONTAINERS = ("define-fault-tree", "define-component")
_EVENTS = ("define-gate", "define-basic-event", "define-house-event")


def read_openpsa(texts: dict[str, str], into: Definitions) -> None:
    """Read the files of one model, given by path. References may cross between them."""
    events = Namespace()
    found = []
    for path, text in texts.items():
        root = parse_document(text, path)
        if root.tag != "opsa-mef":
            raise root.error(f"the root element is <{root.tag}>, not Open-PSA's <opsa-mef>")
        check_vocabulary(root)
        pending = [(node, Scope()) for node in reversed(root.children)]
        while pending:
            node, scope = pending.pop()
            if node.tag in _EVENTS:
                found.append((events.register(node, scope), node, scope))
            elif node.tag in _CONTAINERS or node.tag == "model-data":
                inner = scope.inside(node) if node.tag in _CONTAINERS else scope
                pending += [(child, inner) for child in reversed(node.children)]
            else:
                raise misplaced(node, "a list of definitions")
    into.elements += [_element(name, node, scope, events) for name, node, scope in found]


def _element(name: str, node: Node, scope: Scope, events: Namespace) -> Element:
    if node.tag == "define-gate":
        formula = read_formula(node.only_child(), events, scope)
        return Gate(name, formula, label=node.label, location=node.location)
    value = node.only_child() if node.children else None
    allowed = ("constant",) if node.tag == "define-house-event" else ("float", "int")
    if value and value.tag not in allowed:
        raise misplaced(value, f"<{node.tag}>")
    if node.tag == "define-house-event":
        return HouseEvent(
            name, bool(value and value.truth()), label=node.label, location=node.location
        )
    location = (value or node).location
    return Event(name, value.get("value") if value else None, label=node.label, location=location)
