"""Splicing included files into a document."""

from __future__ import annotations

import os

from bddfta.formats.openpsa.document import Node, parse_document
from bddfta.formats.text import LARGEST_FILE, read_text

MOST_INCLUDES = 2000


class Includes:
    """Reads documents with their <include> and XInclude elements replaced by the files' content."""

    def __init__(self, encoding: str | None, anywhere: bool) -> None:
        self.files: list[str] = []
        self._encoding, self._anywhere = encoding, anywhere
        self._characters = 0

    def document(self, text: str, path: str) -> Node:
        root = parse_document(text, path, "opsa-mef")
        folder = os.path.realpath(os.path.dirname(path))
        trail: tuple[str, ...] = (os.path.realpath(path),)
        pending = [(root, trail)] if "include" in text else []
        while pending:
            parent, trail = pending.pop()
            waiting = [(child, trail) for child in reversed(parent.children)]
            parent.children = []
            while waiting:
                node, trail = waiting.pop()
                if node.tag == "include":
                    real, included = self._read(node, folder, trail)
                    content = included.children if included.tag == "opsa-mef" else [included]
                    if included.tag == "opsa-mef":
                        root.notes = {**(included.notes or {}), **(root.notes or {})}
                    waiting += [(child, (*trail, real)) for child in reversed(content)]
                else:
                    parent.children.append(node)
                    pending.append((node, trail))
        return root

    def _read(self, node: Node, folder: str, trail: tuple[str, ...]) -> tuple[str, Node]:
        key = "href" if "href" in node.attributes else "file"
        name = node.get(key)
        if node.children or {key, "parse"} < {*node.attributes, "parse"} or "://" in name:
            raise node.unsupported("an include of anything but a whole local file")
        path = os.path.join(os.path.dirname(node.location.file or ""), name.replace("\\", "/"))
        real = os.path.realpath(path)
        if not self._anywhere and not real.startswith(os.path.join(folder, "")):
            hint = "allow it with --allow-outside-includes"
            raise node.error(f"the include {name!r} leaves the model's folder", hint)
        if real in trail:
            cycle = " -> ".join(map(os.path.basename, (*trail[trail.index(real) :], real)))
            raise node.error(f"includes form a cycle: {cycle}")
        if not os.path.isfile(real):
            raise node.error(f"the included file {name!r} does not exist")
        self.files.append(path)
        text = read_text(path, self._encoding)
        self._characters += len(text)
        if len(self.files) > MOST_INCLUDES or self._characters > LARGEST_FILE:
            limit = f"{MOST_INCLUDES:,} includes or {LARGEST_FILE >> 20} MiB"
            raise node.error(f"the includes pass the limit of {limit}")
        return real, parse_document(text, path)
