"""The rows above a table's data: titles, a line that states n, and the header of an edge list."""

import re
from collections.abc import Iterator
from dataclasses import replace

from kcolor.io.assemble import check_declared
from kcolor.io.labels import is_integer
from kcolor.io.names import some
from kcolor.io.tables.cells import is_blank, is_word
from kcolor.io.tables.columns import is_header, names_color
from kcolor.io.tables.reading import Attempt, Reading
from kcolor.io.tables.table import SPACE, TOP_ROWS, Row, Table
from kcolor.model.checks import MAX_FILE_N, InputError


def title_splits(table: Table, *, may_have_header: bool) -> Iterator[Table]:
    """The table with each number of its first rows set aside as titles, the likeliest first."""
    rows = table.rows
    if may_have_header and (index := _header_index(table)) is not None:
        body = [row for row in rows[index + 1 :] if row.cells != rows[index].cells]  # joined files repeat the header
        if body and all(map(is_blank, body[0].cells)):  # dashes that underline it
            table, body = replace(table, comments=[*table.comments, body[0]]), body[1:]
        if not body:
            raise InputError("the file lists no edges")
        yield replace(table, titles=rows[: index + 1], rows=body, has_header=True)
        return
    most = next(index for index in range(len(rows)) if not _may_be_title(rows, index))
    counts = list(range(most, -1, -1))
    if most + 1 < len(rows) and _lone_number(rows[most]):
        is_likely_n = len(rows[most + 1].filled) > 2  # a triangle's second row has two cells
        counts.insert(0 if is_likely_n else 1, most + 1)
    for count in counts:
        yield replace(table, titles=rows[:count], rows=rows[count:])


def stated_n(table: Table) -> str | None:
    """The number that stands alone on the line above the data."""
    return _lone_number(table.titles[-1]) if table.titles else None


def with_titles(reading: Reading, table: Table) -> Attempt:
    """The reading of a table's data, checked against its titles and comments, and with a remark on them."""
    titles = table.titles[:-1] if table.has_header or stated_n(table) else table.titles
    declared = [(row, dict(re.findall(r"\b([nk]) ?= ?(\d+)\b", " ".join(row.cells)))) for row in table.headings()]
    if n := stated_n(table):
        declared.append((table.titles[-1], {"n": n}))
        reading = reading.plus(f"{table.titles[-1].place} as n", oddities=1)
    try:
        for row, values in declared:
            check_declared(reading.coloring, values, row.place)
    except InputError as error:
        return error
    names = set(filter(is_word, reading.coloring.color_names or ()))
    if reading.format != "edges":
        wide = [row for row in titles if table.delimiter != SPACE and len(row.filled) > 2]
        if wide and names and len(wide[-1].filled) > len(table.rows[0].filled) > len(table.rows[-1].filled):
            return InputError(f"{wide[-1].place}: the row looks like part of the triangle below, but does not fit it")
        reading = reading.plus(oddities=len(wide) + sum(not names.isdisjoint(row.cells) for row in titles))
    if skipped := sorted(row.line for row in (*titles, *table.comments)):
        noun = "lines" if len(skipped) > 1 else "line"
        reading = reading.plus(f"{noun} {some(map(str, skipped), 6)} left out as text", skipped=len(titles))
    return reading


def _header_index(table: Table) -> int | None:
    """The row that names the columns of an edge list. Over spaces, more than three words may be a sentence."""
    rows = table.rows
    if len(rows) > 1 and rows[0].cells[:2] == ["vertex", rows[1].cells[0]]:  # a matrix may have vertices u and v
        return None
    for index, row in enumerate(rows[:TOP_ROWS]):
        if (table.delimiter != SPACE or row.width == 3) and is_header(row.cells):
            return index
    if table.own_edges and len(rows) > 1 and rows[0].width == rows[1].width == 3:
        # Any three words could be an edge of the file's own graph, but no colour is called "Colour".
        return 0 if all(map(is_word, rows[0].cells[:3])) and any(map(names_color, rows[0].cells)) else None
    return None


def _may_be_title(rows: list[Row], index: int) -> bool:
    """A title is mostly words, most of which are not used again, and it does not start like a diagonal."""
    row, later = rows[index], rows[index + 1 : index + MAX_FILE_N + 2]
    if not later or index == TOP_ROWS or not row.is_wordy or len(row.filled) > 100:
        return False
    if row.filled[0] in ("0", "-1") or (is_blank(row.filled[0]) and row.filled[0] == later[0].filled[0]):
        return False
    words = set(filter(is_word, row.cells))
    used_again = {word for other in later for word in words.intersection(other.cells)}
    return 2 * len(used_again) <= len(words)


def _lone_number(row: Row) -> str | None:
    first, *others = row.filled
    return first if not others and is_integer(first) and int(first) > 1 else None
