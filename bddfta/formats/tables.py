"""Rows of cells from CSV, TSV and xlsx files, as spreadsheets and people save them."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from bddfta.errors import InputError, Location
from bddfta.formats.text import LARGEST_FILE, read_bytes

DELIMITERS = ("\t", ";", ",", "|")
_DELIMITER_LINE = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)


class Row(NamedTuple):
    """The cells are trimmed, and those of a workbook that hold numbers are `Number`."""

    location: Location
    cells: list[str]


class Number(str):
    """A workbook's number, which no decimal mark can make ambiguous."""


def is_workbook(path: str) -> bool:
    return path.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods"))


def delimited_rows(lines: Iterable[str], path: str, delimiter: str) -> Iterator[Row]:
    """The rows that are not empty."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if reader.line_num > 1 or not _DELIMITER_LINE.fullmatch(delimiter.join(cells)):
                trimmed = _trimmed(cells)
                if trimmed:
                    yield Row(Location(path, reader.line_num), trimmed)
    except csv.Error as error:
        raise InputError(f"not a valid table: {error}", Location(path, reader.line_num)) from None


def workbook_sheets(path: str) -> Iterator[tuple[str, Iterator[Row]]]:
    """Each sheet's title and its rows that are not empty."""
    import openpyxl

    data = io.BytesIO(read_bytes(path))
    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(data).infolist()) > 4 * LARGEST_FILE:
            raise ValueError("it unpacks to more than 1 GiB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(data, read_only=True, data_only=True)
    except Exception as error:  # openpyxl has no error family of its own
        raise _not_a_workbook(path, error) from None
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs record too small a range
        yield sheet.title, _sheet_rows(sheet.iter_rows(values_only=True), path)


def _sheet_rows(rows: Iterable[tuple[object, ...]], path: str) -> Iterator[Row]:
    try:
        for number, values in enumerate(rows, 1):
            cells = _trimmed(["" if value is None else str(value) for value in values])
            for column, value in enumerate(values):
                if type(value) in (int, float):
                    cells[column] = Number(cells[column])
            if cells:
                yield Row(Location(path, number), cells)
    except Exception as error:
        raise _not_a_workbook(path, error) from None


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
