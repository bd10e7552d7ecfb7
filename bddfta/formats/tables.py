"""Rows of cells from CSV, TSV and xlsx files, as spreadsheets and people save them."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from bddfta.errors import InputError, Location
from bddfta.formats.text import LARGEST_FILE, WORKBOOKS, read_bytes

DELIMITERS = ("\t", ";", ",", "|")
ROWS_BEFORE_A_HEADER = 50
_DELIMITER_LINE = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)


class Row(NamedTuple):
    """The cells are trimmed, and those of a workbook that hold numbers are `Number`."""

    location: Location
    cells: list[str]


class Number(str):
    """A workbook's number, which no decimal mark can make ambiguous."""


def is_workbook(path: str) -> bool:
    return path.lower().endswith(WORKBOOKS)


def delimited_rows(
    lines: Iterable[str], path: str, delimiter: str, strict: bool = True
) -> Iterator[Row]:
    """The rows that are not empty. Unless `strict`, a stray quote may swallow the rows after it."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            trimmed = _trimmed(cells)
            if trimmed and not (line == 1 and _DELIMITER_LINE.fullmatch(delimiter.join(cells))):
                yield Row(Location(path, line), trimmed)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"not a valid table: {error}", Location(path, line), hint="is a quote left open?"
        ) from None


def workbook_sheets(path: str) -> Iterator[tuple[str, Iterator[Row]]]:
    """Each sheet's title and its rows that are not empty."""
    import openpyxl

    data = io.BytesIO(read_bytes(path))
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(data).infolist()) > 4 * LARGEST_FILE:
            raise ValueError("it unpacks to more than 1 GiB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            values, formulas = (
                openpyxl.load_workbook(data, read_only=True, data_only=only)
                for only in (True, False)
            )
    except Exception as error:  # openpyxl has no error family of its own
        raise _not_a_workbook(path, error) from None
    for sheets in zip(values.worksheets, formulas.worksheets, strict=True):
        yield sheets[0].title, _sheet_rows(sheets, path)


def _sheet_rows(sheets: tuple[Any, Any], path: str) -> Iterator[Row]:
    """From one sheet opened twice: with its formulas' stored values, and with the formulas."""
    try:
        for sheet in sheets:
            sheet.reset_dimensions()  # some programs record too small a range
        for number, rows in enumerate(
            zip(*(sheet.iter_rows() for sheet in sheets), strict=True), 1
        ):
            where = Location(path, number)
            pairs = zip(*rows, strict=True)
            cells = _trimmed([_cell_text(stored, written, where) for stored, written in pairs])
            for column, cell in enumerate(rows[0]):
                if type(cell.value) in (int, float):
                    cells[column] = Number(cells[column])
            if cells:
                yield Row(where, cells)
    except InputError:
        raise
    except Exception as error:
        raise _not_a_workbook(path, error) from None


def _cell_text(stored: Any, written: Any, where: Location) -> str:
    if stored.value is None:
        if written.data_type == "f" and stored.data_type == "n":
            hint = "open the workbook in a spreadsheet program and save it"
            raise InputError(
                f"the formula in {written.coordinate} has no stored value", where, hint=hint
            )
        return ""
    if type(stored.value) in (int, float) and stored.number_format.endswith("%"):
        return f"{Decimal(str(stored.value)).scaleb(2):f}%"
    return str(stored.value)


def _not_a_workbook(path: str, error: Exception) -> InputError:
    return InputError(
        f"not a readable xlsx workbook: {error}", Location(path), hint="save it as xlsx or CSV"
    )


def _trimmed(cells: list[str]) -> list[str]:
    trimmed = [cell.strip().strip("\u200b\ufeff") for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return trimmed


def heading_key(cell: str) -> str:
    """A column's heading in the form in which headings are compared.

    >>> heading_key(" Test-Interval ")
    'test_interval'
    """
    return "_".join(re.findall(r"[^\W_]+", cell.casefold()))


def with_decimal_point(cell: str) -> str:
    """The cell with a decimal comma in its leading number turned into a point.

    >>> with_decimal_point("1,5E-03")
    '1.5E-03'
    """
    return re.sub(r"\A([-+]?\d*),(?=\d+(?![\d.,]))", r"\1.", cell)
