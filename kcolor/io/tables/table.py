"""Typed text or a saved spreadsheet, split into rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import dropwhile, islice
from typing import NamedTuple

from kcolor.io.labels import is_number
from kcolor.io.tables.cells import is_blank, is_word, tidy_cell
from kcolor.io.tables.columns import is_header
from kcolor.io.text import MAX_LINES, MAX_ROWS, MAX_VALUES, check_size
from kcolor.model.checks import InputError

SPACE = " "
_DELIMITERS = ("\t", ";", "|", ",")
TOP_ROWS = 60  # in which a header or a title may stand
OWN_START = re.compile(r"(?:vertex|source(?=.target.color\n))([,\t])(?=.*\n.*\1)")  # as kcolor writes
_COMMENT = re.compile(r"(?!#\d|#(?:[0-9a-f]{3,4}){1,2}$)[#%]|//", re.IGNORECASE)
_SPACED = re.compile(r'\d+( \d+)+|\S+ \S+ "[^"]*')  # numbers, or an edge whose quoted colour was cut in two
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

    @property
    def is_wordy(self) -> bool:
        return sum(map(is_word, self.cells)) >= max(1, sum(map(is_number, self.cells)))


@dataclass(frozen=True)
class Table:
    """`empty_lines` hold delimiters alone. If `has_header`, the last of the `titles` names an edge list's columns.

    With `own_edges`, the graph need not be complete.
    """

    delimiter: str
    rows: list[Row]
    comments: list[Row]
    empty_lines: set[int]
    titles: list[Row] = field(default_factory=list)
    has_header: bool = False
    own_edges: bool = False

    def headings(self) -> list[Row]:
        """The titles and the comments above the data, in the file's order."""
        last = self.titles[-1] if self.has_header else self.rows[0]
        return sorted(self.titles + [row for row in self.comments[:TOP_ROWS] if row.line < last.line])


def parse_table(text: str) -> Table:
    table = Table(_delimiter(text[:100_000]), [], [], set())
    for row in _rows(text, table.delimiter):
        if not any(row.cells):
            table.empty_lines.add(row.line)
        elif _is_comment(row):
            table.comments.append(_comment_words(row, table.delimiter))
        else:
            table.rows.append(row)
    if not table.rows:
        raise InputError("the file holds only comments")
    return table


def to_text(rows: Iterable[Iterable[str]], delimiter: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def margin(rows: list[Row]) -> int:
    """The number of empty columns on the left."""
    if any(row.cells[0] for row in rows):
        return 0
    return min(next(column for column, cell in enumerate(row.cells) if cell) for row in rows)


def without_margin(rows: list[Row]) -> list[Row]:
    return [Row(row.line, row.cells[left:]) for row in rows] if (left := margin(rows)) else rows


def check_limits(text: str) -> None:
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
            has_only_delimiters = len(cells) > 1 and not any(cells)
            has_content = any(cell and not _RULE.fullmatch(cell) for cell in cells)
            if has_only_delimiters or has_content:
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a cell is too long, or its quote is never closed") from None


def _sample(top: str, delimiter: str) -> list[Row]:
    rows = (row for row in _rows(top, delimiter) if any(row.cells) and not _is_comment(row))
    return list(islice(rows, TOP_ROWS))


def _delimiter(top: str) -> str:
    """The delimiter of a header, or else the one that splits the most rows, and most evenly.

    That one must split most of them, or the last one.
    """
    if own := OWN_START.match(top):
        return own[1]
    samples = {delimiter: _sample(top, delimiter) for delimiter in (*_DELIMITERS, SPACE)}
    for delimiter, rows in samples.items():
        for row in rows:
            if is_header(row.cells) and (delimiter != SPACE or row.width == rows[-1].width == 3):
                return delimiter
    best, best_score = SPACE, (0, 0)
    for delimiter in _DELIMITERS:
        rows = samples[delimiter]
        split = [row for row in rows if len(row.cells) > 1]
        if not split or any(_SPACED.fullmatch(cell) for row in split for cell in row.cells):
            continue  # spaces divide the cells as well
        rows = list(dropwhile(lambda row: len(row.cells) == 1 and row.is_wordy, rows))  # titles
        is_small_triangle = len(rows) == 2 and not any(SPACE in cell for row in rows for cell in row.cells)
        score = len(split), max(Counter(len(row.cells) for row in split).values())
        if (2 * len(split) > len(rows) or split[-1] is rows[-1] or is_small_triangle) and score > best_score:
            best, best_score = delimiter, score
    return best


def _is_comment(row: Row) -> bool:
    return _COMMENT.match(row.cells[0]) is not None and not is_blank(row.cells[0])


def _comment_words(row: Row, delimiter: str) -> Row:
    """A comment may be a header, whose words spaces divide whatever the table's delimiter."""
    if delimiter != SPACE and row.width > 1:
        return row
    words = " ".join(row.cells).split()
    return Row(row.line, words[1:] if words[0] in ("#", "%", "//") else words)
