"""From files, a formula string or a shipped example to a model."""

from __future__ import annotations

import os
from dataclasses import replace

from bddfta.errors import InputError, Location, unknown
from bddfta.formats.definitions import Definitions
from bddfta.formats.formula_parser import parse_formula
from bddfta.formats.text import read_text
from bddfta.model.model import Model

Path = str | os.PathLike[str]
_EXAMPLES = os.path.join(os.path.dirname(os.path.dirname(__file__)), "examples")


def load(*paths: Path, encoding: str | None = None) -> Model:
    """Read one model from Open-PSA XML and native TOML files."""
    if not paths:
        raise InputError("no model file was given")
    files = list(dict.fromkeys(os.fspath(path) for path in paths))
    definitions, xml = Definitions(), {}
    for path in files:
        text = read_text(path, encoding)
        if not text.strip():
            raise InputError("the file is empty", Location(path, 1))
        if _format_of(path, text) == "xml":
            xml[path] = text
        else:
            from bddfta.formats.native import read_native

            read_native(text, path, definitions)
    if xml:
        from bddfta.formats.openpsa.reader import read_openpsa

        read_openpsa(xml, definitions)
    return definitions.model(", ".join(files))


def parse(formula: str) -> Model:
    """The model of one formula, whose names are basic events without probabilities.

    >>> parse("A & ~B").tops
    ('top',)
    """
    return Model.of(parse_formula(formula))


def example(name: str) -> Model:
    """A model that comes with the package; `bddfta examples` lists them."""
    path = example_path(name)
    return replace(load(path), source=os.path.basename(path))


def example_names() -> list[str]:
    files = sorted(file for file in os.listdir(_EXAMPLES) if file.endswith(".toml"))
    return [file.removesuffix(".toml").replace("_", "-") for file in files]


def example_path(name: str) -> str:
    if name.replace("_", "-") not in example_names():
        raise unknown("example", name, example_names())
    return os.path.join(_EXAMPLES, name.replace("-", "_") + ".toml")


def _format_of(path: str, text: str) -> str:
    extension = os.path.splitext(path)[1].lower()
    if extension in (".xml", ".opsa", ".mef") or text.lstrip().startswith("<"):
        return "xml"
    return "toml"
