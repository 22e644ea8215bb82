"""Totals below or beside a table. Numbers are totals only if they add up."""

import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from kcolor.io.labels import is_integer
from kcolor.io.tables.table import Row

_CAPTION = re.compile(r"(?i:(grand |row |column )?(total|sum)s?:?)|All|Σ|∑")


def is_caption(cell: str) -> bool:
    return _CAPTION.fullmatch(cell) is not None


def without_row_totals(rows: list[Row], *, has_caption: bool) -> list[Row] | None:
    """The rows without their last cells, if each of those is the sum of its row."""
    if not all(row.cells[row.width - 1] == _sum(row.cells[: row.width - 1], "0") for row in rows if row.width):
        return None
    if not has_caption and all(row.cells[row.width - 1] == "0" for row in rows if row.width):
        return None
    return [Row(row.line, row.cells[: max(row.width - 1, 0)]) for row in rows]


def are_column_totals(last: Row, rows: list[Row]) -> bool:
    """Whether `last` holds the sum of each column. Empty columns may have a 0, and the sum of all may follow."""
    if not (totals := _totals_in(last)):
        return False
    sums = []
    for total in _column_sums(rows):
        if total and total not in totals:
            return False
        sums.append(total)
    zeroed = [total or "0" for total in sums]
    options = [list(filter(None, sums)), zeroed, [*zeroed, "0"], ["0", *zeroed]]
    return any(totals in (option, [*option, _sum(option, "0")]) for option in options)


def are_edge_totals(last: Row, rows: list[Row], color_column: int) -> bool:
    """Whether `last` holds the sum of the colours, or of each of the last columns."""
    colors = _sum(cell for row in rows for cell in row.cells[color_column : color_column + 1])
    if not (totals := _totals_in(last)) or colors not in totals:
        return False
    return totals == list(filter(None, _column_sums(rows)))[-len(totals) :] or len(totals) == 1


def _totals_in(row: Row) -> list[str]:
    """The row's numbers, if it has nothing else but a caption. Zeros alone add up by accident."""
    has_caption = bool(row.filled) and is_caption(row.filled[0])
    cells = row.filled[1:] if has_caption else row.filled
    return cells if all(map(is_integer, cells)) and set(row.filled) != {"0"} else []


def _column_sums(rows: list[Row]) -> Iterator[str | None]:
    return map(_sum, zip_longest(*(row.cells[: row.width] for row in rows), fillvalue=""))


def _sum(cells: Iterable[str], empty: str | None = None) -> str | None:
    """The sum of the cells' whole numbers, as a spreadsheet takes it."""
    numbers = [int(cell) for cell in cells if is_integer(cell)]
    return str(sum(numbers)) if numbers else empty
