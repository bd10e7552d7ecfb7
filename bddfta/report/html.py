"""Blocks as HTML: a whole page that needs nothing else, or a fragment for a notebook."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Iterable
from functools import cache
from typing import TextIO

from jinja2 import Environment, PackageLoader, StrictUndefined

from bddfta.report.document import Block
from bddfta.report.terminal import harmless
from bddfta.report.wording import measure


def write_html(title: str, blocks: Iterable[Block], out: TextIO) -> None:
    out.writelines(
        _environment().get_template("page.html").generate(title=title, blocks=blocks, whole=True)
    )


def html_fragment(blocks: Iterable[Block]) -> str:
    return _environment().get_template("fragment.html").render(blocks=blocks, whole=False)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("bddfta.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(
        kind=lambda block: type(block).__name__,
        text=harmless,
        measure=measure,
        base64=lambda text: b64encode(text.encode()).decode(),
    )
    return environment
