"""Typed text or a saved spreadsheet, split into its titles and its rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from kcolor.formats.cells import is_blank, is_word, tidy_cell
from kcolor.formats.columns import Columns, named_columns
from kcolor.formats.labels import is_number
from kcolor.formats.text import MAX_LINES, MAX_ROWS, MAX_VALUES, check_size
from kcolor.model.checks import InputError

SPACE = " "
_DELIMITERS = ("\t", ";", "|", ",")
_TOP = 60  # rows in which a header or a title may stand
_COMMENT = re.compile(r"(?!#\d|#[0-9a-f]{6}$)[#%]|//", re.IGNORECASE)
_RULE = re.compile(r"[-=:+]{3,}")  # as under the header of a Markdown table


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def place(self) -> str:
        return f"line {self.line}"

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width


@dataclass(frozen=True)
class Table:
    """`titles` are the rows above the data. `columns` is set if the last of them is an edge list's header."""

    delimiter: str
    titles: list[Row]
    rows: list[Row]
    columns: Columns | None = None


def parse_table(text: str) -> Table:
    _check_limits(text)
    text = re.sub(r"\{'color': ([^{}\n]{1,200})\}", lambda found: found[1].replace("'", '"'), text)  # networkx
    top = text[:100_000]
    for delimiter in (*_DELIMITERS, SPACE):
        for index, row in enumerate(_sample(top, delimiter)):
            cells = row.cells[1:] if delimiter == SPACE and row.cells[0] in ("#", "%") else row.cells
            if (columns := named_columns(cells[:100], row.line)) and not (delimiter == SPACE and len(cells) > 6):
                rows = list(_rows(text, delimiter))
                body = [row for row in rows[index + 1 :] if not _is_comment(row) and row.cells != cells]
                return Table(delimiter, [*rows[:index], Row(row.line, cells)], body, columns)

    delimiter = _delimiter(top)
    rows = list(_rows(text, delimiter))
    body = [row for row in rows if not _is_comment(row)]
    body = body[_count_titles(body) :]
    if not body:
        raise InputError("the file holds no colouring, only comments")
    return Table(delimiter, [row for row in rows[:_TOP] if row.line < body[0].line], body)


def to_text(rows: Iterable[Iterable[str]], delimiter: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def without_margin(rows: list[Row]) -> list[Row]:
    """The rows without the empty columns on their left."""
    margin = min(next(column for column, cell in enumerate(row.cells) if cell) for row in rows)
    return [Row(row.line, row.cells[margin:]) for row in rows] if margin else rows


def _check_limits(text: str) -> None:
    """Counting is far quicker than parsing, so a file that must be too large is refused first."""
    check_size(text.count("\n"), MAX_LINES, "lines")
    check_size(sum(1 for _ in islice(re.finditer(r"\w.*", text), MAX_ROWS + 1)), MAX_ROWS, "rows")
    check_size(sum(map(text.count, _DELIMITERS)), MAX_VALUES, "values")
    check_size(len(text.split(maxsplit=MAX_VALUES)), MAX_VALUES, "values")


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    lines: Iterable[str] = io.StringIO(text)
    if delimiter == SPACE:
        lines = (" ".join(line.split()) for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for raw in reader:
            cells = [tidy_cell(cell, delimiter) for cell in raw]
            if not all(not cell or _RULE.fullmatch(cell) for cell in cells):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a cell is too long, or its quote is never closed") from None


def _sample(top: str, delimiter: str) -> list[Row]:
    return list(islice(_rows(top, delimiter), _TOP))


def _delimiter(top: str) -> str:
    """The delimiter that splits the most rows, and most evenly. It must split most of them, or the last one."""
    best, best_score = SPACE, (0, 0)
    for delimiter in _DELIMITERS:
        rows = [row for row in _sample(top, delimiter) if not _is_comment(row)]
        split = [row for row in rows if len(row.cells) > 1]
        if not split or any(re.fullmatch(r"\d+( \d+)+", cell) for row in split for cell in row.cells):
            continue  # spaces divide the numbers as well
        is_small_triangle = len(rows) == 2 and not _is_wordy(split[0])
        score = len(split), max(Counter(len(row.cells) for row in split).values())
        if (2 * len(split) > len(rows) or split[-1] is rows[-1] or is_small_triangle) and score > best_score:
            best, best_score = delimiter, score
    return best


def _is_comment(row: Row) -> bool:
    return _COMMENT.match(row.cells[0]) is not None and not is_blank(row.cells[0])


def _count_titles(rows: list[Row]) -> int:
    """A title is mostly words, which the table does not use again, and is not shaped like a row of names."""
    for index, row in enumerate(rows[:_TOP]):
        if index == len(rows) - 1 or not _is_wordy(row):
            return index
        words = set(filter(is_word, row.cells))
        used_again = {cell for later in rows[index + 1 : index + 1002] for cell in words.intersection(later.cells)}
        step = len(row.filled) - len(rows[index + 1].filled)
        in_shape = _is_wordy(rows[-1]) and len(row.filled) > 1 and step in (0, 1)
        if 2 * len(used_again) > len(words) or in_shape:
            return index
    return 0


def _is_wordy(row: Row) -> bool:
    return sum(map(is_word, row.cells)) >= max(1, sum(map(is_number, row.cells)))
