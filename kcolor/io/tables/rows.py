"""Typed text or a saved spreadsheet, split into rows of cells; and what a cell may hold."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from kcolor.io.listing import COLOR_WORDS
from kcolor.io.names import is_number, quoted, tidy
from kcolor.io.text import MAX_LINES, MAX_ROWS, MAX_VALUES, check_size
from kcolor.model.checks import InputError

SPACE = " "
TOP_ROWS = 60  # in which a header or a title may stand
STAND_INS = ("weight", "label", "value")  # the colour, where nothing is called so

_DELIMITERS = ("\t", ";", "|", ",")
# How kcolor's own tables begin: an edge list's header, or a matrix's corner and the first cell of its diagonal.
_OWN_START = re.compile(
    r'(?:source(?=.target.color\n)|vertex(?=(.)("(?:[^"]|"")*+"|(?:(?!\1).)*+)\1.*\n\2\1\1))([,\t])(?=.*\n.*\3)'
)
_NOTHING = {"", "-", "--", "–", "—", ".", "*", "?", "na", "n/a", "#n/a", "nan", "null", "none", "inf"}
_NOTHING |= {"#ref!", "#value!", "#div/0!", "#name?", "#num!", "#null!"}  # a spreadsheet's errors
_HASH = r"#(?!\d|(?:[0-9a-f]{3,4}){1,2}\b|n/a|[a-z/0]+[!?])"  # but not of #3, #ff0000 or #REF!
_COMMENT = re.compile(rf"{_HASH}|%|//", re.IGNORECASE)
_CLOSING_COMMENT = re.compile(rf"""(?mi)(?<=[^\s,;|])(?:[ \t]+(?:{_HASH}|// |% )|[,;] ?# )[^"\n]*$""")
_RULE = re.compile(r"[-=:+]{3,}")  # as under the header of a Markdown table
_NOTATION = re.compile(
    r"""
      ^[!-/:-@\[-`{-~–—]+$   # signs alone
    | ->|<-|=>|--|[←-⇿⟵-⟿]   # arrows
    | [{}]
    | [:;,]$
    """,
    re.VERBOSE,
)

# Lists and the attributes of edges, as Python and other languages print them.
_OPENING = re.compile(r"^(?:\w+ ?[=:] ?)?(?:np\.)?(?:array\()?(?=[\[({]\s*[-\d\[({\]])", re.MULTILINE)
_ATTRIBUTES = re.compile(r"""(?m)(?<=[ ,;\t|])("?)\{((?:['"].{0,2000})?)\}\1(?=[ ,;\t|]*(?:#.*)?$)""")
_ATTRIBUTE = re.compile(r"""'(\w+)': ('[^']*'|"[^"]*"|[\w.]*[(\[{][^)\]}]*[)\]}]|[^,;\t]*)""")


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

    def after(self, columns: int) -> "Row":
        """The row without its first cells."""
        return Row(self.line, self.cells[columns:])


@dataclass
class Table:
    """The rows of a text, of which none is empty or a comment."""

    delimiter: str
    rows: list[Row] = field(default_factory=list)
    comments: list[Row] = field(default_factory=list)
    empty_lines: set[int] = field(default_factory=set)  # they hold delimiters alone
    is_own: bool = False  # it begins as kcolor writes, so its names may be anything
    is_flat_list: bool = False  # it stood in one pair of brackets
    has_attributes: bool = False  # each row ended in networkx's `{…}`, and now ends in its colour


def split_table(text: str) -> Table:
    _check_limits(text)
    if own := _OWN_START.match(text):
        table = Table(own[3], is_own=True)
    else:
        text, count = _ATTRIBUTES.subn(_color_cell, text)
        text = _CLOSING_COMMENT.sub("", text) if re.search("[#%/]", text) else text
        text, is_flat_list = (text, False) if count else _without_brackets(text)
        table = Table(_delimiter(text), is_flat_list=is_flat_list, has_attributes=count > 0)
    for row in _rows(text, table.delimiter):
        if not any(row.cells):
            table.empty_lines.add(row.line)
        elif _COMMENT.match(row.cells[0]):
            table.comments.append(row)
        else:
            table.rows.append(row)
    if not table.rows:
        raise InputError("the file holds only comments")
    return table


def to_text(rows: Iterable[Iterable[str]], delimiter: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or holds one of the usual signs for no value."""
    return cell.lower() in _NOTHING


@lru_cache(maxsize=4096)
def is_word(cell: str) -> bool:
    return not is_blank(cell) and not is_number(cell)


def is_text(cells: Sequence[str]) -> bool:
    """Whether the cells begin with a word, have a letter, and are no more numbers than words."""
    has_letter = any(char.isalpha() for cell in cells for char in cell)
    return has_letter and is_word(cells[0]) and sum(map(is_word, cells)) >= sum(map(is_number, cells))


def to_cell(name: str) -> str:
    """The name, behind an apostrophe if a spreadsheet would run it or this reader would misread it."""
    return f"'{name}" if _needs_apostrophe(name) else name


def from_cell(cell: str) -> str:
    """The name in a cell, which is empty if it holds no value; the inverse of `to_cell`."""
    if cell.startswith("'") and _needs_apostrophe(cell[1:]):
        return cell[1:]
    return "" if is_blank(cell) else cell


def check_name(name: str, place: str) -> None:
    """Refuse a sign or an arrow as a vertex. In a typed file nothing else sets names apart from notation."""
    is_balanced = name.count("(") == name.count(")") and name.count("[") == name.count("]")
    if _NOTATION.search(name) or not is_balanced:
        raise InputError(f"{place}: {quoted(name)} is no name of a vertex; write one edge in each row, as `a b`")


def _needs_apostrophe(name: str) -> bool:
    bare = name.lstrip("'")
    return bare.startswith(("=", "+", "-", "@", "#", "%", "//")) or is_blank(bare) or bool(re.match(r"\d+,\d+$", bare))


def _check_limits(text: str) -> None:
    """Refuse a text that must be too large. Counting is far quicker than parsing."""
    check_size(text.count("\n"), MAX_LINES, "lines")
    check_size(sum(1 for _ in islice(re.finditer(r"\w.*", text), MAX_ROWS + 1)), MAX_ROWS, "rows")
    check_size(sum(map(text.count, _DELIMITERS)), MAX_VALUES, "values")
    check_size(len(text.split(maxsplit=MAX_VALUES)), MAX_VALUES, "values")


def _delimiter(text: str) -> str:
    """The delimiter of the last lines, where no title stands.

    Spaces divide the cells if those lines have no other, or if that one would leave numbers with spaces between them.
    """
    lines = [line.strip() for line in text.rstrip().rsplit("\n", TOP_ROWS)[-TOP_ROWS:]]
    lines = [re.sub(r'"[^"]*"', "x", line) for line in lines if not _COMMENT.match(line.lstrip('"'))]
    lines = [line for line in lines if re.search(r"[^\s,;|]", line)]
    last_spaced = [number for number, line in enumerate(lines) if SPACE in line][-2:]
    tail = lines[last_spaced[0] :] if len(last_spaced) == 2 else lines  # a triangle's tip may be a name with a space
    for line in reversed(tail):
        if found := [delimiter for delimiter in _DELIMITERS if delimiter in line]:
            uses = {delimiter: sum(delimiter in line for line in lines) for delimiter in found}
            delimiter = next(delimiter for delimiter in found if 2 * uses[delimiter] >= max(uses.values()))
            cells = (cell.strip() for line in lines for cell in line.split(delimiter))
            if any(re.fullmatch(r"[-\d.]*\d(\s+[-\d.]*\d)+", cell) for cell in cells):
                return SPACE
            return delimiter if delimiter != "," or not _has_spaced_header(text) else SPACE
    return SPACE


def _has_spaced_header(text: str) -> bool:
    """Whether a line is the header that a refusal asks for where a comma may be a decimal one."""
    return re.search(r"(?mi)^ *source +target( +\w+)* *$", text[:10_000]) is not None


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    lines: Iterable[str] = io.StringIO(text)
    if delimiter == SPACE:
        lines = (" ".join(line.split()) for line in lines)
    # A quote in a comment must not run on into the rows below.
    lines = (line.replace('"', "") if line.count('"') % 2 and _COMMENT.match(line) else line for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for raw in reader:
            if reader.line_num > line and any(cell.count("\n") > 1 or cell.endswith("\n") for cell in raw):
                raise csv.Error
            cells = [_tidy_cell(cell, delimiter) for cell in raw]
            has_only_delimiters = len(cells) > 1 and not any(cells)
            if has_only_delimiters or any(cell and not _RULE.fullmatch(cell) for cell in cells):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a cell is too long, or its quote is never closed") from None


@lru_cache(maxsize=4096)
def _tidy_cell(cell: str, delimiter: str) -> str:
    # 1,000 may be a thousand, so it is left alone.
    if delimiter in ";\t" and re.fullmatch(r"\s*-?\d+,(?!\d{3}\s*$)\d+\s*", cell):
        cell = cell.replace(",", ".")
    return tidy(cell)


def _without_brackets(text: str) -> tuple[str, bool]:
    """A list as Python, NumPy, Java, JSON or Mathematica prints it, as plain rows; and whether it was one flat list."""
    opening = _OPENING.search(text, endpos=10_000)
    if not opening or re.search(r"^[^\n ]*[,;\t][^ ]", text[: opening.start()], re.MULTILINE):  # a table has begun
        return text, False
    titles, listed = text[: opening.start()], text[opening.end() :].rstrip().removesuffix(";")
    listed = listed.removesuffix(")") if opening[0].endswith("(") else listed
    if re.search(r"[^\s\d.,e+\-\[\](){}]", listed) and not re.match(r"\s*\[\s*[\[(]", text):
        return text, False  # a name or a title that starts with a bracket
    opened = sum(map(listed.count, "[({"))
    if opened != sum(map(listed.count, "])}")):
        last_line = text.rstrip().count("\n") + 1
        raise InputError(f"line {last_line}: a bracket is never closed; the file may be cut short")
    listed = re.sub(r"""(?<=[\[(, ])'([^'"]*)'""", r'"\1"', listed.translate(str.maketrans("({)}", "[[]]")))
    if opened > 1:  # each inner list is a row, however it is spread over lines
        listed = re.sub(r"\[([^\[\]]*)\] *,? *\n?", lambda row: " ".join(row[1].split()) + "\n", listed)
    return titles + listed.translate(str.maketrans("[],", "   ")), opened == 1


def _color_cell(found: re.Match[str]) -> str:
    attributes = {key.lower(): value for key, value in _ATTRIBUTE.findall(found[2])}
    value = next((attributes[key] for key in COLOR_WORDS + STAND_INS if key in attributes), "None")
    value = re.sub(r"^np\.\w+\((.*)\)$", r"\1", value)
    value = value[1:-1] if value.startswith(("'", '"')) else value
    return '"' + value.replace('"', '""') + '"'
