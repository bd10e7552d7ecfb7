"""A formula's text, cut into the names and signs of the standard notation."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from bddfta.model.names import BARE_NAME, QUOTED_NAME

_TOKEN = re.compile(
    rf"\s*(?:(?P<word>{BARE_NAME})|(?P<quoted>{QUOTED_NAME})|(?P<symbol>\S))", re.DOTALL
)


class Token(NamedTuple):
    """A "word" may be a keyword, and a "name" is not. A "fault" has its message as its text."""

    kind: str  # those, or "quoted", "symbol", "prime" or "end"
    text: str
    column: int


def standard_tokens(text: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(text.rstrip()):
        kind = match.lastgroup or ""
        yield Token(kind, match[kind], match.start(kind) + 1)
