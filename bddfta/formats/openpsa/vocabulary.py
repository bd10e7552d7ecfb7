"""The elements and attributes that are read, so that any other is refused and none is skipped."""

from __future__ import annotations

from bddfta.errors import InputError, nearest
from bddfta.formats.openpsa.document import Node
from bddfta.model.formula import OPERATORS

_TAGS_BY_ATTRIBUTES = {
    "": f"model-data {' '.join(OPERATORS)}",
    "name": "opsa-mef define-fault-tree gate basic-event house-event",
    "name role": "define-component define-gate define-basic-event define-house-event",
    "name type": "event",
    "value": "constant float int",
    "min": "atleast",
    "min max": "cardinality",
}
ATTRIBUTES = {
    tag: frozenset(attributes.split())
    for attributes, tags in _TAGS_BY_ATTRIBUTES.items()
    for tag in tags.split()
}


def check_vocabulary(root: Node) -> None:
    pending = [root]
    while pending:
        node = pending.pop()
        allowed = ATTRIBUTES.get(node.tag)
        if allowed is None:
            raise node.unsupported(hint=nearest(node.tag, ATTRIBUTES))
        if not allowed.issuperset(node.attributes):
            # Attributes in another namespace, such as a schema's location, carry no logic.
            for attribute in node.attributes:
                if attribute not in allowed and not attribute.startswith("{"):
                    what = f"the attribute {attribute!r} of <{node.tag}>"
                    raise node.unsupported(what, nearest(attribute, allowed))
        pending += reversed(node.children)


def misplaced(node: Node, place: str) -> InputError:
    return node.error(f"<{node.tag}> cannot stand in {place}")
