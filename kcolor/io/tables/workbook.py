"""The sheets of an .xlsx workbook, as text. A formula counts as its stored result, and is never run."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Hashable
from contextlib import closing
from typing import Any, Generic, NamedTuple, TypeVar

from openpyxl import load_workbook

from kcolor.io.names import quoted, some
from kcolor.io.tables.rows import is_text, to_text
from kcolor.io.text import MAX_LINES, MAX_VALUES, check_size
from kcolor.model.checks import MAX_FILE_BYTES, InputError

MAX_UNPACKED_BYTES = 2 * MAX_FILE_BYTES

Content = TypeVar("Content")
_Rows = list[list[str | None]]


class Sheet(NamedTuple, Generic[Content]):
    """`remarks` name the sheets that were left out."""

    name: str
    content: Content
    remarks: tuple[str, ...]


def read_sheets(
    data: bytes, read: Callable[[str], Content], things: str, key: Callable[[Content], Hashable]
) -> Sheet[Content]:
    """The content of the visible sheets, each of which must be read, with the same `key`, or hold only notes."""
    texts, hidden = _texts(data)
    found, notes = {}, {}
    for name, text in texts.items():
        try:
            found[quoted(name)] = read(text)
        except InputError as error:
            notes[quoted(name)] = cause = f"sheet {quoted(name)}: {error}"
            if not _holds_only_notes(text):
                advice = "; if that sheet is not meant, hide or delete it" if len(texts) > 1 else ""
                raise InputError(cause + advice) from None
    if not found:
        raise InputError(next(iter(notes.values()), f"the workbook is empty{', but for hidden sheets' * bool(hidden)}"))
    if len(set(map(key, found.values()))) > 1:
        raise InputError(f"the sheets {some(found)} hold different {things}; hide or delete all but one")
    name, content = next(iter(found.items()))
    others = [*notes, *map(quoted, hidden)]
    return Sheet(name, content, (f"the sheet{'s' * (len(others) > 1)} {some(others)} left out",) if others else ())


def _holds_only_notes(text: str) -> bool:
    """Whether each row is one cell of mostly words, and none looks like a pasted row of a table."""
    rows = [line.strip() for line in text.split("\n") if line.strip()]
    if any("\t" in row or re.search(r"\w[,;|]\w", row) or not is_text(row.split()) for row in rows):
        return False
    return len(rows) < 3 or {len(row.split()) for row in rows[1:]} not in ({2}, {3})


def _texts(data: bytes) -> tuple[dict[str, str], list[str]]:
    """The text of each visible sheet that is not empty, with a line for each row; and the names of the hidden ones."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            return _sheets(data)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets the errors of zipfile, zlib and the XML parser through
        raise InputError("the file is a damaged workbook or zip archive; it may be cut short") from error


def _sheets(data: bytes) -> tuple[dict[str, str], list[str]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("the file is a zip archive but no .xlsx workbook; unpack it, or save the sheet as CSV")
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB")
        parts = (archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
        has_formulas = any(re.search(rb"[<:]f[ >/]", part) for part in parts)
    values, hidden = _cells(data, results=True)
    if has_formulas:
        formulas, _ = _cells(data, results=False)
        for name, rows in formulas.items():
            _check_results(name, rows, values[name])
    texts = {name: _text(rows) for name, rows in values.items()}
    return {name: text for name, text in texts.items() if text.strip()}, hidden


def _cells(data: bytes, *, results: bool) -> tuple[dict[str, _Rows], list[str]]:
    """Each visible sheet's rows, and the hidden sheets' names. With `results`, a formula gives its stored result."""
    found: dict[str, _Rows] = {}
    count = 0
    with closing(load_workbook(io.BytesIO(data), read_only=True, data_only=results, keep_links=False)) as book:
        hidden = [sheet.title for sheet in book.worksheets if sheet.sheet_state != "visible"]
        for sheet in book.worksheets:
            if sheet.title in hidden:
                continue
            sheet.reset_dimensions()  # some programs state a wrong size
            rows = found[sheet.title] = []
            for row in sheet.iter_rows():
                rows.append(list(map(_value, row)))
                count += len(row)
                check_size(count, MAX_VALUES, "cells")
                check_size(len(rows), MAX_LINES, "lines")
    return found, hidden


def _value(cell: Any) -> str | None:
    if cell.value is None:
        return "" if cell.data_type == "str" else None  # a formula may give empty text
    return " ".join(str(cell.value).split())


def _check_results(name: str, formulas: _Rows, values: _Rows) -> None:
    for line, (written, results) in enumerate(zip(formulas, values, strict=True), 1):
        for column, (formula, result) in enumerate(zip(written, results, strict=True), 1):
            if formula and result is None:
                cause = "the formula has no stored result; open the workbook in a spreadsheet and save it"
                raise InputError(f"sheet {quoted(name)}, row {line}, column {column}: {cause}")


def _text(rows: _Rows) -> str:
    width = max((column for row in rows for column, cell in enumerate(row, 1) if cell), default=0)
    check_size(width * len(rows), MAX_VALUES, "cells")
    if width <= 1:  # a text file may have been pasted into the first column
        return "".join(f"{row[0] or ''}\n" if row else "\n" for row in rows)
    return to_text(([cell or "" for cell in (row + [None] * width)[:width]] for row in rows), "\t")
