"""Claims from a list of products: plain text, CSV or a workbook, with a header or without."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from bddfta.auditing.claims import ClaimedProduct, Stated, stated
from bddfta.auditing.spelling import Spelling
from bddfta.errors import InputError, Location, warn
from bddfta.formats import tables
from bddfta.formats.tables import Row
from bddfta.formats.text import text_lines

_ROLES = {
    "events": r"((minimal|min)_)?(cut_?sets?|mcs|products?|(prime_)?implicants?)"
    r"(_events|_elements)?|(basic_)?events?(_names?)?_?\d*|(be|literal|element)s?_?\d*|failed",
    "working": "working",
    "number": r"(cut_?set_|mcs_)?(|no|nr|num|number|id|index|rank)",
    "probability": r"(cut_?set_)?(probability|prob|p|q|unavailability)",
    "record": "record",
    "name": "name",
    "other": r"order|size|length|frequency|w|share|contribution|percent(age)?|of_top|cumulative\w*"
    r"|importance|fv|description|label|source|item|value",
}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?%?")
_NUMBERING = re.compile(r"\d+[.):]\s+")
# Our own CSV has rows of other kinds between its products.
_PRODUCT_RECORDS = ("cut_set", "prime_implicant", "boolean_product", "negations_ignored")


def read_products(
    path: str, spelling: Spelling, top: str, encoding: str | None
) -> Iterator[ClaimedProduct]:
    rows: Iterator[Row]
    if tables.is_workbook(path):
        sheets = list(tables.workbook_sheets(path))
        for title, rows in sheets[1:]:
            if next(rows, None):
                warn(f"only the first sheet is read, not {title!r}", Location(path))
        start = list(islice(sheets[0][1], tables.ROWS_BEFORE_A_HEADER))
        header, rows = _header(start, spelling), chain(start, sheets[0][1])
    else:
        header, rows = _text_rows(path, spelling, encoding)
    rows = (row for row in rows if not _is_total(row, spelling))
    if header is None:
        return (_bare_product(row, spelling) for row in rows)
    below = (row for row in rows if row.location > header.location and row.cells != header.cells)
    return _Columns(header, spelling, top).products(below)


def _text_rows(
    path: str, spelling: Spelling, encoding: str | None
) -> tuple[Row | None, Iterator[Row]]:
    lines = text_lines(path, encoding)
    start = list(islice(lines, tables.ROWS_BEFORE_A_HEADER))
    if not "".join(start).strip():
        raise InputError(
            "the file is empty", Location(path, 1), hint="for no products, use --count 0"
        )
    headers = {
        delimiter: header
        for delimiter in tables.DELIMITERS
        if (
            header := _header(tables.delimited_rows(start, path, delimiter, strict=False), spelling)
        )
    }
    if headers:
        delimiter = max(headers, key=lambda each: len(headers[each].cells))
        return headers[delimiter], tables.delimited_rows(chain(start, lines), path, delimiter)
    # With no header a comma may as well be a decimal mark or join events, so it is left to them.
    delimiter = ";" if any(";" in line for line in start) else "\t"
    if any('","' in line or line.startswith('"') or ',"' in line for line in start):
        delimiter = delimiter if any(delimiter in line for line in start) else ","
    rows = tables.delimited_rows(chain(start, lines), path, delimiter, strict=False)
    return None, (row for row in rows if not _is_comment(row, spelling))


def _is_total(row: Row, spelling: Spelling) -> bool:
    first = next(filter(None, row.cells))
    if first.lower().rstrip(":") not in ("total", "sum") or first in spelling:
        return False
    warn(
        "a row of totals is not read; give the tool's probability with --probability", row.location
    )
    return True


def _is_comment(row: Row, spelling: Spelling) -> bool:
    return row.cells[0].startswith(("#", "//")) and row.cells[0].split()[0] not in spelling


def _role(cell: str) -> str | None:
    key = tables.heading_key(re.sub(r"[(\[].*", "", cell))
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, key)), None)


def _header(rows: Iterable[Row], spelling: Spelling) -> Row | None:
    """The last row that reads as one before the products begin, since a title may read so too."""
    found = None
    for row in rows:
        has_event = any(
            name in spelling for cell in row.cells for name, _ in spelling.literals(cell)
        )
        if found and has_event:
            break
        if any(_role(cell) == "events" and cell not in spelling for cell in row.cells):
            found = row
    return found


def _bare_product(row: Row, spelling: Spelling) -> ClaimedProduct:
    """Numbers that are no events are the row's number, its order or its probability."""
    product, probability = ClaimedProduct([], [], None, row.location), None
    for cell in filter(None, row.cells):
        if cell not in spelling and (numbering := _NUMBERING.match(cell)):
            cell = cell[numbering.end() :]
        is_number = (
            cell not in spelling and _NUMBER.fullmatch(cell) and cell.split(",")[0] not in spelling
        )
        for name, negated in [(cell, False)] if is_number else spelling.literals(cell):
            if name in spelling or not _NUMBER.fullmatch(name):
                (product.working if negated else product.failed).append(name)
            elif probability is None and not name.isdigit() and not name.endswith("%"):
                probability = stated(name, row.location)
    if not product.failed + product.working and all(
        map(_NUMBER.fullmatch, filter(None, row.cells))
    ):
        raise InputError("this row has numbers and no event", row.location)
    return product._replace(probability=probability)


class _Columns:
    def __init__(self, header: Row, spelling: Spelling, top: str) -> None:
        self._spelling, self._top = spelling, top
        self._roles = [_role(cell) if cell else None for cell in header.cells]
        self._record: str | None = None
        for column, cell in enumerate(header.cells):
            if not cell:
                self._roles[column] = "events" if "events" in self._roles[:column] else "number"
            elif self._roles[column] is None:
                warn(f"the column {cell!r} is unknown and is not read", header.location)
        self._last_is_events = self._roles[-1] == "events"

    def products(self, rows: Iterable[Row]) -> Iterator[ClaimedProduct]:
        """A row with the number of the row before, or with none, goes on with its product."""
        current, number, has_events = None, "", False
        for row in rows:
            cells = self._by_role(row)
            if not self._is_wanted(cells, row):
                continue
            here = cells.get("number", [""])[0]
            if current is None or "number" not in self._roles or here not in ("", number):
                if current is not None:
                    yield self._finished(current, has_events)
                given: Stated | None = None
                if "probability" in cells:
                    given = stated(cells["probability"][0], row.location)
                current, number = ClaimedProduct([], [], given, row.location), here
                has_events = "record" in cells
            for role in ("events", "working"):
                for cell in cells.get(role, ()):
                    has_events = True
                    for name, negated in self._spelling.literals(cell):
                        (
                            current.working if negated or role == "working" else current.failed
                        ).append(name)
        if current is not None:
            yield self._finished(current, has_events)

    def _finished(self, product: ClaimedProduct, has_events: bool) -> ClaimedProduct:
        if not has_events:
            raise InputError(
                "this row has no event", product.location, hint="write {} for the empty product"
            )
        return product

    def _by_role(self, row: Row) -> dict[str, list[str]]:
        if len(row.cells) > len(self._roles) and not self._last_is_events:
            raise InputError("this row has more cells than the header", row.location)
        cells: dict[str, list[str]] = {}
        for column, cell in enumerate(row.cells):
            role = self._roles[column] if column < len(self._roles) else "events"
            if cell and role:
                cells.setdefault(role, []).append(cell)
        # A column "cut set" beside those of the events holds the set's number.
        first = cells.get("events", [""])[0]
        if self._roles[0] == "events" and first.isdigit() and first not in self._spelling:
            self._roles[0] = "number"
            return self._by_role(row)
        return cells

    def _is_wanted(self, cells: dict[str, list[str]], row: Row) -> bool:
        if "record" not in self._roles:
            return True
        record = cells.get("record", [""])[0]
        if record not in _PRODUCT_RECORDS or cells.get("name", [self._top])[0] != self._top:
            return False
        self._record = self._record or record
        if record != self._record:
            warn(
                f"the rows of {record} are not read, only those of {self._record}",
                Location(row.location.file),
            )
        return record == self._record
