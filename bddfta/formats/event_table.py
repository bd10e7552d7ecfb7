"""Tables of events: a row for each, with its probability or model parameters and its label."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from bddfta.errors import InputError, Location, nearest, some, unknown, warn
from bddfta.formats import tables
from bddfta.formats.event_fields import EVENT_FIELDS, event_from_fields
from bddfta.formats.tables import Row
from bddfta.formats.text import read_text
from bddfta.model.elements import Event, HouseEvent
from bddfta.model.model import Model

Entry = Event | HouseEvent
_HEADINGS = {
    **{field: field for field in EVENT_FIELDS},
    **dict.fromkeys(("name", "event", "event_name", "basic_event", "id", "event_id"), "name"),
    **dict.fromkeys(("p", "q", "prob", "unavailability"), "probability"),
    **dict.fromkeys(("lambda", "λ", "failure_rate"), "rate"),
    **dict.fromkeys(("tau", "τ", "proof_test_interval"), "test_interval"),
    "description": "label",
}
_TEXT_FIELDS = ("name", "label", "model")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_UNIT_IN_HEADING = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]])?", re.DOTALL)
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])")


def read_event_tables(paths: list[str], encoding: str | None) -> list[Entry]:
    entries: dict[str, Entry] = {}
    for table in (table for path in paths for table in _tables_in(path, encoding)):
        for entry in table.entries():
            first = entries.setdefault(entry.name, entry)
            if first is not entry:
                hint = f"first at {first.location}"
                raise InputError(
                    f"{entry.name!r} has two rows", entry.location, name=entry.name, hint=hint
                )
    return list(entries.values())


def with_entries(model: Model, entries: Iterable[Entry]) -> Model:
    events, houses, unchanged = dict(model.events), dict(model.house_events), []
    for entry in entries:
        old = events.get(entry.name, houses.get(entry.name))
        if old is None:
            raise unknown("event", entry.name, [*events, *houses], entry.location)
        label = entry.label or old.label
        if isinstance(entry, HouseEvent):
            events.pop(entry.name, None)
            houses[entry.name] = replace(entry, label=label)
        elif isinstance(old, HouseEvent):
            if entry.model is not None:
                message = f"{entry.name!r} is a house event and takes a state, not a probability"
                raise InputError(message, entry.location, name=entry.name)
            houses[entry.name] = replace(old, label=label)
        else:
            unchanged += [entry] if entry.model is None else []
            events[entry.name] = Event(
                entry.name, entry.model or old.model, label=label, location=entry.location
            )
    if unchanged:
        names = some(entry.name for entry in unchanged)
        warn(f"no figures in the table, so left as they were: {names}", unchanged[0].location)
    return replace(model, events=events, house_events=houses)


def _tables_in(path: str, encoding: str | None) -> list[_Table]:
    found = []
    if tables.is_workbook(path):
        for title, rows in tables.workbook_sheets(path):
            listed = list(rows)
            if (table := _Table.find(listed, None)) is not None:
                found.append(table)
            elif listed:
                warn(
                    f"the sheet {title!r} has no header of an event table, so is not read",
                    Location(path),
                )
    else:
        lines = list(io.StringIO(read_text(path, encoding)))
        for delimiter in tables.DELIMITERS:
            start = islice(
                tables.delimited_rows(lines, path, delimiter, strict=False),
                tables.ROWS_BEFORE_A_HEADER,
            )
            if not found and any(_is_header(row) for row in start):
                table = _Table.find(list(tables.delimited_rows(lines, path, delimiter)), delimiter)
                found += [table] if table else []
    if not found:
        hint = f"it needs a column 'name' and some of {', '.join(EVENT_FIELDS)}"
        raise InputError("found no header row", Location(path, 1), hint=hint)
    return found


def _column(cell: str) -> tuple[str | None, str]:
    """The field that a heading names, and the unit that it gives in brackets."""
    match = _UNIT_IN_HEADING.fullmatch(cell)
    assert match
    return _HEADINGS.get(tables.heading_key(match[1])), re.sub(r"^1(?=/)|^-$", "", match[2] or "")


def _is_header(row: Row) -> bool:
    fields = [_column(cell)[0] for cell in row.cells]
    return "name" in fields and sum(map(bool, row.cells)) > 1


class _Table:
    def __init__(self, header: Row, rows: list[Row], delimiter: str | None) -> None:
        self._header, self._rows, self._delimiter = header, rows, delimiter
        self._columns = [_column(cell) for cell in header.cells]
        numbers = [
            cell
            for row in rows
            for cell, (field, _) in zip(row.cells, self._columns, strict=False)
            if field and field not in _TEXT_FIELDS and not isinstance(cell, tables.Number)
        ]
        clear = [cell for cell in numbers if not _MAY_BE_THOUSANDS.match(cell)]
        self._decimal_marks = {mark for mark in ".," if any(mark in cell for cell in clear)}

    @classmethod
    def find(cls, rows: list[Row], delimiter: str | None) -> _Table | None:
        # A title may read as a header too, but not as so full a one.
        headers = [row for row in rows[: tables.ROWS_BEFORE_A_HEADER] if _is_header(row)]
        if not headers:
            return None
        header = max(headers, key=lambda row: sum(bool(_column(cell)[0]) for cell in row.cells))
        return cls(header, rows[rows.index(header) + 1 :], delimiter)

    def entries(self) -> list[Entry]:
        self._check_header()
        rows = [row for row in self._rows if row.cells != self._header.cells]
        if not rows:
            raise InputError("the table has no rows of events", self._header.location)
        return [self._entry(row) for row in rows]

    def _check_header(self) -> None:
        where, seen = self._header.location, set()
        for cell, (field, _) in zip(self._header.cells, self._columns, strict=True):
            if field in seen:
                raise InputError(f"two columns give the {field}", where, name=cell)
            if field:
                seen.add(field)
            elif cell and nearest(tables.heading_key(cell), EVENT_FIELDS, closeness=0.75):
                raise unknown("column", cell, EVENT_FIELDS, where)
            elif cell:
                warn(f"the column {cell!r} is unknown and is not read", where)
        if seen == {"name"}:
            hint = f"known: {', '.join(EVENT_FIELDS)}"
            raise InputError("no column but the name is known", where, hint=hint)

    def _entry(self, row: Row) -> Entry:
        headings = self._header.cells + [""] * len(row.cells)
        for column, cell in enumerate(row.cells):
            split = self._delimiter == "," and column and self._looks_split(row.cells, column)
            if cell and (not headings[column] or split):
                hint = "write a decimal point, or quote a cell that holds a comma"
                raise InputError(f"the cell {cell!r} fits no column", row.location, hint=hint)
        fields: dict[str, object] = {
            field: self._value(cell, field, unit, row.location)
            for cell, (field, unit) in zip(row.cells, self._columns, strict=False)
            if field and cell
        }
        if "name" not in fields:
            raise InputError("this row has no name", row.location)
        return event_from_fields(str(fields.pop("name")), fields, row.location)

    def _looks_split(self, cells: list[str], column: int) -> bool:
        """Whether a decimal comma has cut a number in two and put its end into a column of text."""
        if column >= len(self._columns) or self._columns[column][0] not in (None, "label"):
            return False
        before = self._columns[column - 1][0] not in (None, *_TEXT_FIELDS)
        return before and bool(
            re.fullmatch(r"\d+,\d+([eE][-+]?\d+)?%?", ",".join(cells[column - 1 : column + 1]))
        )

    def _value(self, cell: str, field: str, unit: str, where: Location) -> object:
        if field in _TEXT_FIELDS:
            return str(cell)
        if field in ("state", "simplified"):
            if cell.lower() not in _TRUTHS:
                raise InputError(f"{field} is true or false, not {cell!r}", where)
            return _TRUTHS[cell.lower()]
        grouped = _MAY_BE_THOUSANDS.match(cell)
        if grouped and field != "probability" and not isinstance(cell, tables.Number):
            usual = self._decimal_marks or (set() if self._delimiter in (";", "\t") else {"."})
            if usual != {grouped[1]}:
                hint = "write it without a thousands mark, or with other than three decimals"
                raise InputError(
                    f"{cell!r} could be thousands or a decimal number", where, hint=hint
                )
        return tables.with_decimal_point(cell) + (f" {unit}" if unit and cell[-1].isdigit() else "")
