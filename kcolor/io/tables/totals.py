"""Totals below or beside a table. They are left out only if they have a caption and add up."""

import re
from collections.abc import Iterable
from itertools import zip_longest

from kcolor.io.names import is_integer, is_number, quoted
from kcolor.io.tables.headings import Body
from kcolor.io.tables.rows import Row, is_word
from kcolor.model.checks import InputError

_CAPTION = re.compile(r"(?i:(grand |row |column )?(total|sum)s?:?)|All|Σ|∑")


def is_caption(cell: str) -> bool:
    """Whether the cell is `Total`, `Sum` or the like."""
    return _CAPTION.fullmatch(cell) is not None


def remove_total_row(body: Body, *, own_edges: bool = False) -> None:
    """Take a last row out of the body if it is `Total`, and numbers that sum the columns or count the rows."""
    *rows, last = body.rows
    caption, *numbers = last.filled
    if len(rows) < 2 or not is_word(caption) or not all(map(is_number, numbers)):
        return
    heads_column = caption == rows[0].filled[-1] and not (body.table.is_own and last.width < rows[0].width)
    if any(caption in row.cells for row in rows) and not (heads_column and rows[0].width > 3):
        return  # it is a name
    if own_edges and body.table.is_own and len(last.filled) == last.width == 3:
        return  # kcolor writes so the one edge of a vertex with such a name
    sums = {"0", str(len(rows)), *_column_sums(rows)}
    if len(numbers) > 2:  # a matrix's sums may leave out its labels and its last column, and end in their own sum
        sums |= {*_column_sums(rows[1:]), *_column_sums(_without_last_cells(rows[1:])), _sum(numbers[:-1])}
    adds_up = sums.issuperset(numbers)
    is_only_word = not any(is_word(cell) for row in rows for cell in row.cells[:2])
    if is_caption(caption) and adds_up:
        body.rows = rows
        body.remarks.append(f"{last.place} as totals")
    elif is_caption(caption) or (adds_up and numbers and is_only_word):
        cause = "may be a vertex or begin totals" if adds_up else "may be a vertex, since the totals do not add up"
        raise InputError(f"{last.place}: {quoted(caption)} {cause}; delete the line, or rename the vertex")


def without_total_column(rows: list[Row], body: Body) -> list[Row]:
    """A matrix's rows without a last column that is headed `Total`."""
    header, *others = rows
    if header.width < 3 or not others or not is_caption(header.filled[-1]):
        return rows
    if any(row.cells[0] == header.filled[-1] for row in others):
        return rows
    if not _end_in_sums(others) and not _end_in_sums([row.after(1) for row in others]):
        raise InputError(f"{header.place}: the totals of the last column do not add up; delete it, or rename it")
    body.remarks.append("the last column as totals")
    return _without_last_cells(rows)


def may_have_totals(entries: list[Row]) -> bool:
    """Whether a matrix's last row, or the last cell of each row, adds up the others. Zeros alone do so by accident."""
    rows = [row for row in entries if row.width]
    if len(rows) < 3:
        return False
    last, sums = rows[-1].filled, _column_sums(rows[:-1])
    sums_columns = set(last) != {"0"} and len(sums) > 1 and any(last[at : at + len(sums)] == sums for at in (0, 1))
    parts = rows, rows[:-1]  # the last row may hold totals too
    return sums_columns or any(_end_in_sums(part) and any(row.filled[-1] != "0" for row in part) for part in parts)


def _without_last_cells(rows: list[Row]) -> list[Row]:
    return [Row(row.line, row.cells[: row.width - 1] or [""]) for row in rows]


def _end_in_sums(rows: list[Row]) -> bool:
    return all(row.filled[-1] == _sum(row.filled[:-1]) for row in rows if row.width)


def _column_sums(rows: list[Row]) -> list[str]:
    """The sum of each column that has a number."""
    columns = zip_longest(*(row.cells for row in rows), fillvalue="")
    return [_sum(column) for column in columns if any(map(is_integer, column))]


def _sum(cells: Iterable[str]) -> str:
    """The sum of the cells' whole numbers, as a spreadsheet takes it."""
    return str(sum(int(cell) for cell in cells if is_integer(cell)))
