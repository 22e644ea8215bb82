"""The sheets of an .xlsx workbook, as text. A formula counts as its stored result, and is never run."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Hashable
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from openpyxl import load_workbook

from kcolor.io.names import quoted, some
from kcolor.io.tables.table import to_text
from kcolor.io.text import MAX_LINES, MAX_VALUES, check_size
from kcolor.model.checks import MAX_FILE_BYTES, InputError

MAX_UNPACKED_BYTES = 2 * MAX_FILE_BYTES


Content = TypeVar("Content")


@dataclass(frozen=True)
class Sheet(Generic[Content]):
    """`others` says why the first few of the other sheets could not be read."""

    name: str
    content: Content
    others: list[str]


def read_sheets(
    data: bytes, read: Callable[[str], Content], things: str, key: Callable[[Content], Hashable]
) -> Sheet[Content]:
    """The first sheet whose text can be read. All that can must have the same `key`."""
    found, errors = {}, []
    for name, text in _texts(data).items():
        try:
            found[quoted(name)] = read(text)
        except InputError as error:
            errors.append(f"sheet {quoted(name)}: {error}")
    if not found:
        raise InputError("; ".join(errors[:3]) or "the workbook is empty")
    if len(set(map(key, found.values()))) > 1:
        raise InputError(f"the sheets {some(found)} hold different {things}; save each as a file of its own")
    name, content = next(iter(found.items()))
    return Sheet(name, content, errors[:3])


def _texts(data: bytes) -> dict[str, str]:
    """The text of each sheet that is not empty, by its name. A line of the text is the row of that number."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            return _sheets(data)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets the errors of zipfile, zlib and the XML parser through
        raise InputError("the file is a damaged workbook or zip archive; it may be cut short") from error


def _sheets(data: bytes) -> dict[str, str]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("the file is a zip archive but no .xlsx workbook; unpack it, or save the sheet as CSV")
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB")
        parts = (archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
        has_formulas = any(re.search(rb"[<:]f[ >/]", part) for part in parts)
    values = _cells(data, results=True)
    if has_formulas:
        for name, rows in _cells(data, results=False).items():
            _check_results(name, rows, values[name])
    texts = {name: _text(rows) for name, rows in values.items()}
    return {name: text for name, text in texts.items() if text.strip()}


def _cells(data: bytes, *, results: bool) -> dict[str, list[list[str | None]]]:
    """Each sheet's rows. A cell with a formula holds its stored result if `results`, and else the formula."""
    found: dict[str, list[list[str | None]]] = {}
    count = 0
    with closing(load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)) as book:
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state a wrong size
            rows = found[sheet.title] = []
            for row in sheet.iter_rows():
                rows.append(list(map(_value, row)))
                count += len(row)
                check_size(count, MAX_VALUES, "cells")
                check_size(len(rows), MAX_LINES, "lines")
    return found


def _value(cell: Any) -> str | None:
    if cell.value is None:
        return "" if cell.data_type == "str" else None  # a formula may give empty text
    return " ".join(str(cell.value).split())


def _check_results(name: str, formulas: list[list[str | None]], values: list[list[str | None]]) -> None:
    for line, (written, results) in enumerate(zip(formulas, values, strict=True), 1):
        for column, (formula, result) in enumerate(zip(written, results, strict=True), 1):
            if formula and result is None:
                cause = "the formula has no stored result; open the workbook in a spreadsheet and save it"
                raise InputError(f"sheet {quoted(name)}, row {line}, column {column}: {cause}")


def _text(rows: list[list[str | None]]) -> str:
    width = max((column for row in rows for column, cell in enumerate(row, 1) if cell), default=0)
    check_size(width * len(rows), MAX_VALUES, "cells")
    if width <= 1:  # a text file may have been pasted into the first column
        return "".join(f"{row[0] or ''}\n" if row else "\n" for row in rows)
    return to_text(([cell or "" for cell in (row + [None] * width)[:width]] for row in rows), "\t")
