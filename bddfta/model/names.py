"""Names as they are written in formulas and in lists of events."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache

BARE_NAME = r"[\w%$#][\w%$#@.:\-]*"
QUOTED_NAME = r"'(?:[^']|'')*+'|" + r'"(?:[^"]|"")*+"'
_BARE = re.compile(BARE_NAME)
_KEYWORDS = frozenset(("and", "or", "not", "xor", "true", "false"))


@lru_cache(maxsize=2**16)
def quoted(name: str) -> str:
    """The name, in quotes if it could be misread without.

    >>> quoted("P-1.a"), quoted("Fleet failure")
    ('P-1.a', "'Fleet failure'")
    """
    if _BARE.fullmatch(name) and name.lower() not in _KEYWORDS:
        return name
    if "'" in name and '"' not in name:
        return f'"{name}"'
    return "'" + name.replace("'", "''") + "'"


def unquoted(word: str) -> str:
    mark = word[:1]
    return word[1:-1].replace(2 * mark, mark) if mark in ("'", '"') else word


def product_text(failed: Iterable[str], working: Iterable[str]) -> str:
    """A product on one line, failed events first.

    >>> product_text(["L", "R"], ["V"])
    'L R ~V'
    """
    return " ".join([*map(quoted, failed), *("~" + quoted(name) for name in working)]) or "(always)"
