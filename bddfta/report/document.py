"""The blocks that reports are made of, whichever way they are then shown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Facts:
    """Named values, one a line."""

    rows: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    """`align` has a `<` or `>` for each column. The rows may be more than fit in memory."""

    header: Sequence[str]
    align: str
    rows: Iterable[Sequence[str]]


Block = Heading | Paragraph | Facts | Table
