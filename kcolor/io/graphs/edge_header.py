"""What stands above the first edge of a host's edge list: titles, a header and counts."""

import re
from dataclasses import dataclass, field

from kcolor.io.graphs.listing import DeclaredCount
from kcolor.io.labels import counts_up, is_integer
from kcolor.io.names import quoted
from kcolor.io.tables.cells import is_blank, is_word
from kcolor.io.tables.columns import end_columns
from kcolor.io.tables.table import SPACE, TOP_ROWS, Row
from kcolor.model.checks import InputError

_NUMBERING_WORDS = ("", "id", "no", "no.", "nr", "index", "row", "edge")


@dataclass
class Top:
    """`body` holds the edges, and `ends` are the columns of their two ends."""

    body: list[Row]
    ends: tuple[int, int] = (0, 1)
    header: Row | None = None
    titles: list[Row] = field(default_factory=list)
    vertices: DeclaredCount | None = None
    edges: DeclaredCount | None = None
    remarks: list[str] = field(default_factory=list)


def split_top(rows: list[Row], delimiter: str) -> Top:
    """Set rows aside until one can be an edge. Nothing below that row is a title or a header."""
    top = Top(rows)
    while top.body and not top.header and len(top.titles) < TOP_ROWS:
        row, *later = top.body
        others = [other for other in later if other.cells != row.cells]  # joined files repeat the header
        if ends := _header_columns(row, others):
            top.header, top.ends, later = row, ends, others
            top.remarks.append(f"{row.place} as a header")
        elif not top.vertices and _are_counts(row, later):
            _take_counts(top, row)
        elif _is_title(row, later, delimiter):
            top.titles.append(row)
            top.remarks.append(f"{row.place} left out as a title")
        else:
            break
        top.body = later
    if top.header and top.body and all(map(is_blank, top.body[0].cells)):  # dashes that underline it
        top.body = top.body[1:]
    return top


def width(row: Row) -> int:
    """Up to a closing comment."""
    comments = (column for column, cell in enumerate(row.cells) if column > 1 and cell.startswith("#"))
    return next(comments, row.width)


def names_in(rows: list[Row], ends: tuple[int, int] = (0, 1)) -> set[str]:
    return {row.cells[column] for row in rows for column in ends if column < len(row.cells)}


def _header_columns(row: Row, later: list[Row]) -> tuple[int, int] | None:
    """The columns of the two ends, if the row is a header."""
    if ends := end_columns(row.cells):
        words = names_in([row], ends)
        stems = {_stem(word) for word in words if len(word) > 1}
        is_edge = any(name in words or _stem(name) in stems for name in names_in(later, ends))
        return None if is_edge else ends
    if not later or width(row) != width(later[-1]) or width(row) < 2:
        return None
    is_numbered = width(row) > 2 and counts_up([other.cells[0] for other in later])
    if is_numbered and row.cells[0].lower() in _NUMBERING_WORDS:
        return 1, 2
    return (0, 1) if _is_unlike_its_columns(row, later) else None


def _stem(name: str) -> str:
    """`v1` and `node_a` are vertices, and no header, where `v3` and `node_c` follow."""
    return re.sub(r"(?:\d+|(?<=[ _-])\w|(?<=[a-z])[A-Z])$", "#", name)


def _is_unlike_its_columns(row: Row, later: list[Row]) -> bool:
    """Whether a row whose names never recur has words above numbers or letters, or pandas' numbers above names."""
    names = names_in(later)
    if names_in([row]) & names:
        return False
    if row.cells[: row.width] == [str(column) for column in range(row.width)]:
        return all(map(is_word, names))
    if not all(map(is_word, row.cells[: width(row)])):
        return False
    are_letters = all(len(name) <= 2 and is_word(name) for name in names)
    if are_letters and all(len(name) > 3 for name in row.cells[:2]):
        return True
    columns = ([other.cells[column] for other in later if column < len(other.cells)] for column in range(2, width(row)))
    return any(not any(map(is_word, cells)) for cells in columns)


def _are_counts(row: Row, later: list[Row]) -> bool:
    """Whether the row holds n, or n and m, and is too narrow to be an edge."""
    if not later or not all(cell.isdigit() and is_integer(cell) for cell in row.cells[: row.width]):
        return False
    return len(row.filled) == 1 or (len(row.filled) == 2 and all(width(other) > 2 for other in later))


def _take_counts(top: Top, row: Row) -> None:
    n, *m = map(int, row.filled)
    top.vertices = DeclaredCount(n, row.place)
    top.edges = DeclaredCount(m[0], row.place) if m else None
    top.remarks.append(f"{row.place} as the number of vertices" + (" and of edges" if m else ""))


def _is_title(row: Row, later: list[Row], delimiter: str) -> bool:
    if not later or not any(map(is_word, row.cells[:2])):
        return False
    if len(row.filled) == 1:
        return row.filled[0] not in names_in(later)
    body = _without_leading_words(later)
    is_numbered = bool(body) and not any(map(is_word, names_in(body[:-1] or body)))  # the last may hold totals
    recurring = names_in([row]) & names_in(later)
    if not is_numbered:
        return width(row) != width(later[-1]) and not recurring
    if any(map(is_word, recurring)):
        return False
    if not recurring or width(row) != width(later[-1]):
        return True
    if delimiter == SPACE and is_word(row.cells[0]):
        shown = quoted(" ".join(row.filled))
        raise InputError(f"{row.place}: {shown} may be a title or an edge; put # before a title, or move an edge down")
    return False


def _without_leading_words(rows: list[Row]) -> list[Row]:
    start = next((index for index, row in enumerate(rows) if not any(map(is_word, row.cells[:2]))), len(rows))
    return rows[start:]
