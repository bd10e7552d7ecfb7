"""The blocks that reports are made of, whichever way they are then shown."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_warning: bool = False
    style: str = ""  # a class of the page's style sheet, as in the next two


@dataclass(frozen=True)
class Facts:
    """Named values, one a line."""

    rows: Sequence[tuple[str, str]]
    style: str = ""


@dataclass(frozen=True)
class Table:
    """`align` has a `<` or `>` for each column. The rows may be more than fit in memory."""

    header: Sequence[str]
    align: str
    rows: Iterable[Sequence[str]]
    sortable: bool = False
    style: str = ""


@dataclass(frozen=True)
class Picture:
    """SVG of our own making. Plain text has what stands `in_text`, or nothing."""

    svg: str
    in_text: Sequence[Heading | Paragraph | Table] = ()


@dataclass(frozen=True)
class LiveTree:
    """A tree that a page's script builds from `data`. Without scripts, and in print, it is `still`.

    `symbols` and `still` are SVG of our own making.
    """

    data: Mapping[str, object]
    symbols: Sequence[str]
    still: Sequence[str]


@dataclass(frozen=True)
class Bars:
    """A bar for each (name, value). Plain text leaves it out."""

    caption: str
    rows: Sequence[tuple[str, float]]


Block = Heading | Paragraph | Facts | Table | Picture | LiveTree | Bars
