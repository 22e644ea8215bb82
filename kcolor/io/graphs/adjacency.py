"""A square matrix of 0 and 1, with or without labels."""

import re
from typing import NamedTuple

from kcolor.io.graphs.listing import TOO_MANY_VERTICES, ListedEdge, Listing
from kcolor.io.graphs.typed_names import check_name
from kcolor.io.labels import counts_up, is_number
from kcolor.io.names import numerals, quoted
from kcolor.io.tables.cells import from_cell, is_blank, is_word
from kcolor.io.tables.table import TOP_ROWS, Row
from kcolor.model.checks import MAX_HOST_N, InputError


class _Square(NamedTuple):
    entries: list[Row]
    side: list[str]  # the labels of the rows, if they have any
    above: list[Row]


def with_spaces(text: str) -> str:
    """The text with spaces between the digits of rows such as `0110`."""
    return re.sub(r"(?m)^[01]{3,}$", lambda row: " ".join(row[0]), text)


def read(rows: list[Row]) -> Listing | None:
    """None if the rows are no matrix."""
    squares = (_square(rows, start, has_side) for start in range(min(len(rows), TOP_ROWS)) for has_side in (0, 1))
    square = next(filter(None, squares), None)
    if square is None:
        _check_not_cut(rows)
        return None
    n = len(square.entries)
    if n > MAX_HOST_N:
        raise InputError(f"{TOO_MANY_VERTICES}, and this one has {n}")
    listing = Listing("a 0/1 matrix")
    names = _names(square, listing.remarks)
    for name in names:
        listing.add_vertex(name, "the labels")
    ones = _ones(square.entries)
    is_triangle = len({u < v for u, v in ones}) == 1
    for u, v in ones:
        place = f"{square.entries[u].place}, entry {v + 1}"
        listing.edges.append(ListedEdge(names[u], names[v], place, is_directed=not is_triangle))
    return listing


def _square(rows: list[Row], start: int, side_width: int) -> _Square | None:
    """The rows from `start` on as a matrix, if they have its shape and what is above them can stand there."""
    above, body = rows[:start], rows[start:]
    n = len(body)
    if not all(row.width <= n + side_width <= len(row.cells) + (row is body[-1]) for row in body):
        return None
    entries = [Row(row.line, [*row.cells[side_width:], ""][:n]) for row in body]
    side = [row.cells[0] for row in body] if side_width else []
    has_top = bool(above) and len(_top_labels(above[-1], n)) == n
    if side and not _may_be_labels(side) and not (has_top and side == _top_labels(above[-1], n)):
        return None
    if n < 3 and not (n == 2 and side and has_top):  # two rows are an edge list
        return None
    titles = above[:-1] if has_top else above
    if not all(row.is_wordy or len(row.filled) == 1 for row in titles) or not _is_matrix(entries):
        return None
    if has_top and not side and not _may_be_labels(_top_labels(above[-1], n)):
        return None
    return _Square(entries, side, above)


def _is_matrix(entries: list[Row]) -> bool:
    """Whether all are 0 or 1, or else symmetric numbers about an empty diagonal, as no edge list is."""
    cells = [[_entry(cell) for cell in row.cells] for row in entries]
    values = {cell for row in cells for cell in row}
    if values <= {"0", "1"}:
        return True
    is_symmetric = cells == [list(column) for column in zip(*cells, strict=True)]
    return is_symmetric and all(map(is_number, values)) and all(row[u] == "0" for u, row in enumerate(cells))


def _entry(cell: str) -> str:
    return "0" if is_blank(cell) else cell


def _ones(entries: list[Row]) -> list[tuple[int, int]]:
    ones = []
    for u, row in enumerate(entries):
        for v, cell in enumerate(map(_entry, row.cells)):
            if cell not in ("0", "1"):
                cause = f"the entry {quoted(cell)} may be a weight or count edges"
                raise InputError(f"{row.place}: {cause}; a host's matrix holds only 0 and 1")
            if cell == "1":
                ones.append((u, v))
    return ones


def _top_labels(row: Row, n: int) -> list[str]:
    """The cells, but for a corner."""
    cells = row.cells[: row.width]
    return cells[1:] if len(cells) == n + 1 else cells


def _may_be_labels(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and (counts_up(cells) or any(map(is_word, cells)))


def _names(square: _Square, remarks: list[str]) -> list[str]:
    """The names of the vertices. What the rows above the matrix were taken for is added to `remarks`."""
    n, titles, labels = len(square.entries), list(square.above), square.side
    if titles and len(top := _top_labels(titles[-1], n)) == n:
        row = titles.pop()
        is_numbering = counts_up(labels) or [cell.lstrip("VX") for cell in top] == labels  # as R and pandas add it
        is_same = [cell.casefold() for cell in top] == [cell.casefold() for cell in labels]
        if labels and not is_same and not is_numbering:
            raise InputError(f"{row.place}: the columns must be labelled as the rows are, in the same order")
        labels = labels if is_same else top
        remarks.append(f"{row.place} as labels")
    for row in titles:
        if row.is_wordy:
            remarks.append(f"{row.place} left out as a title")
        elif row.filled != [str(n)]:
            raise InputError(f"{row.place} declares {quoted(row.filled[0])} vertices, but the matrix has {n} rows")
    for name in labels:
        check_name(name, "the labels")
    return [from_cell(name) or "" for name in labels] or list(numerals(n))


def _check_not_cut(rows: list[Row]) -> None:
    """A matrix that is not square must not pass for an edge list with further columns."""
    last = rows[-3:]
    are_bits = all(_entry(cell) in ("0", "1") for row in last for cell in row.cells[1:])
    widest = max(row.width for row in last)
    has_no_labels = all(row.cells[0] in ("0", "1") for row in last)
    if len(last) > 1 and are_bits and widest > (3 if has_no_labels else 4):
        cause = "the matrix is not square, or holds other values than 0 and 1"
        raise InputError(f"{rows[-1].place}: {cause}; the file may be cut short")
