"""What stands above a table's data: titles, an edge list's header, and the counts that they state."""

import re
from dataclasses import dataclass, field
from itertools import dropwhile, takewhile
from typing import NamedTuple

from kcolor.io.listing import COLOR_WORDS, DeclaredCount, Listing, check_declared
from kcolor.io.names import counts_up, is_integer, is_number, some
from kcolor.io.tables.rows import SPACE, STAND_INS, TOP_ROWS, Row, Table, is_blank, is_text, is_word
from kcolor.model.checks import MAX_FILE_N, MAX_HOST_N, InputError
from kcolor.model.coloring import Coloring

_NOUNS = ("node", "vertex", "end", "endpoint", "id", "name")  # as in `Vertex A` and `from_node`
_ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("source", "destination"),
    ("origin", "destination"),
    ("parent", "child"),
    ("tail", "head"),
    ("fromnodeid", "tonodeid"),
    *((f"from{noun}", f"to{noun}") for noun in _NOUNS),
    *((f"source{noun}", f"target{noun}") for noun in _NOUNS),
    ("u", "v"),
    ("i", "j"),
    ("v1", "v2"),
    *((f"{noun}1", f"{noun}2") for noun in _NOUNS),
    *((f"{noun}a", f"{noun}b") for noun in _NOUNS),
)
_VERTEX_COUNT = re.compile(
    r"(?:^(?:n|\|v\|) ?[:=] ?|\b(?:nodes|vertices) ?[:=] ?|^graph \d+, order )(\d{1,9})"
    r"(?=[,;.]? ?(?:$|edges|[mk]\b|\|e))"
    r"|^(\d{1,9}) (?:nodes|vertices)(?:,? (?:and )?\d+ edges)?$"
)
_EDGE_COUNT = re.compile(r"(?:^|\d,? )edges ?[:=] ?(\d{1,9})$|^n ?= ?\d+,? m ?= ?(\d{1,9})$")
_SMALL_NUMBER = re.compile(r"(?<![\w./-])(?<!\d:)\d{1,2}(?![\w/:-]|\.\d)")  # and no part of a date or a time


class Columns(NamedTuple):
    """Where the rows of an edge list have what, and how many cells they may have."""

    source: int
    target: int
    color: int | None
    width: int


@dataclass
class Body:
    """A table's rows of data, and what was set aside above them."""

    table: Table
    rows: list[Row]
    titles: list[Row] = field(default_factory=list)
    header: Columns | None = None
    stated_n: DeclaredCount | None = None  # from a number alone on its line
    margin: int = 0  # the empty columns on the left, which `rows` lack
    remarks: list[str] = field(default_factory=list)  # on what else was taken for no data

    def all_remarks(self) -> list[str]:
        lines = [str(row.line) for row in self.titles]
        titles = [f"line{'s' * (len(lines) > 1)} {some(lines, 6)} left out as text"] if lines else []
        return titles + ([f"{self.stated_n.place} as n"] if self.stated_n else []) + self.remarks

    def headings(self) -> list[Row]:
        """The titles and the comments above the data."""
        return self.titles + [row for row in self.table.comments[:TOP_ROWS] if row.line < self.rows[0].line]


def body_of(table: Table, *, is_complete: bool) -> Body:
    """The rows below a header, or else below the titles. With `is_complete`, they must colour a complete graph."""
    if table.is_own and table.rows[0].cells[0] == "vertex":  # a matrix, in which any row may look like a header
        return Body(table, table.rows)
    body = _below_header(table) or _below_titles(table, is_complete)
    if len(body.rows) > 3 and body.rows[0].width > 2 and _underlines(body.rows[1], body.rows[0]):
        del body.rows[1]
    if not body.header and not any(row.cells[0] for row in body.rows):
        body.margin = min(next(column for column, cell in enumerate(row.cells) if cell) for row in body.rows)
        body.rows = [row.after(body.margin) for row in body.rows]
    return body


def check_stated_sizes(coloring: Coloring, body: Body) -> None:
    """Compare a colouring with each `n=9` and `k=14` above its data."""
    for row in body.headings():
        check_declared(coloring, dict(re.findall(r"\b([nk]) ?= ?(\d+)\b", " ".join(row.cells))), row.place)
    if body.stated_n:
        check_declared(coloring, {"n": body.stated_n.value}, body.stated_n.place)


def apply_to_host(listing: Listing, titles: list[Row], comments: list[Row], stated_n: DeclaredCount | None) -> None:
    """Act on what a host's titles and comments state, as those of SNAP, KONECT and nauty do."""
    for row in titles + comments:
        text = " ".join(row.filled).lower().lstrip("%#/ ")
        if re.fullmatch(r"bip \w+", text):
            cause = "each side of a bipartite KONECT file numbers its vertices anew"
            raise InputError(f"{row.place}: {cause}; give the two sides different names, and delete this line")
        if re.match(r"asym \w+$|directed graph\b", text):
            listing.edges = [edge._replace(is_directed=True) for edge in listing.edges]
        if stated := _VERTEX_COUNT.search(text):
            stated_n = DeclaredCount(int(stated[1] or stated[2]), row.place)
        if stated := _EDGE_COUNT.search(text):
            listing.declared_edges = DeclaredCount(int(stated[1] or stated[2]), row.place)
    if stated_n:
        listing.declare_vertices(stated_n)
    else:
        _check_no_other_count(listing, titles)


def names_color(cell: str) -> bool:
    return _word(cell) in COLOR_WORDS


def _check_no_other_count(listing: Listing, titles: list[Row]) -> None:
    """Refuse a title with a number that would be room for more vertices than the edges have."""
    n = len(listing.vertices or listing.end_names())
    for row in titles:
        numbers = list(map(int, _SMALL_NUMBER.findall(" ".join(row.filled))))
        if n not in numbers and (larger := [number for number in numbers if n < number <= MAX_HOST_N]):
            advice = f"if so, make the line `n={larger[0]}`, and else put # before it"
            raise InputError(f"{row.place}: {larger[0]} may count the vertices, of which edges have {n}; {advice}")


def _below_header(table: Table) -> Body | None:
    """The rows below the first that names the columns, if only text and n stand above it."""
    rows = table.rows
    above = takewhile(lambda row: is_text(row.filled) or _lone_number(row), rows[:TOP_ROWS])
    for index in range(min(len(list(above)) + 1, len(rows))):
        header, titles = rows[index], rows[:index]
        below = [row for row in rows[index + 1 :] if row.cells != header.cells] if _ends(header) else rows[index + 1 :]
        if not (columns := _columns(header, below, table.delimiter)):
            continue
        if below and all(map(is_blank, below[0].cells)):  # dashes that underline it
            del below[0]
        if not below:
            raise InputError("the file lists no edges")
        if any(row.width == header.width and _recurs(row, titles[at:] + below) for at, row in enumerate(titles, 1)):
            raise InputError(f"{header.place} may be a header, but edges stand above it; move it to the top")
        numbers = [DeclaredCount(number, row.place) for row in titles if (number := _lone_number(row))]
        titles = [row for row in titles if not _lone_number(row)]
        return Body(table, below, titles, columns, numbers[-1] if numbers else None)
    return None


def _underlines(row: Row, labels: Row) -> bool:
    """Whether the row is a dash under each label of a matrix that has a word in its corner."""
    return is_word(labels.cells[0]) and row.cells[: row.width] == ["", *["-"] * (labels.width - 1)]


def _below_titles(table: Table, is_complete: bool) -> Body:
    body = Body(table, table.rows)
    while len(body.rows) > 1 and len(body.titles) < TOP_ROWS:
        row, below = body.rows[0], body.rows[1 : MAX_FILE_N + 2]
        number = _lone_number(row) if row.cells[0] or not below[0].cells[0] else None
        if number and not body.stated_n and not _is_staircase(body.rows) and any(len(r.filled) > 1 for r in below):
            body.stated_n = DeclaredCount(number, row.place)
        elif _is_title(row, below, table.delimiter) or (is_complete and _is_sentence(row, below, table.delimiter)):
            body.titles.append(row)
        else:
            break
        body.rows = body.rows[1:]
    if comments := [row for row in body.headings() if row not in body.titles]:
        body.header = _columns(_comment_words(comments[-1]), body.rows, table.delimiter, is_comment=True)
    return body


def _is_title(row: Row, below: list[Row], delimiter: str) -> bool:
    """Whether the row is text that cannot be a row of the data below it."""
    if not is_text(row.filled):
        return False
    numbered = list(dropwhile(lambda other: is_word(other.filled[0]), below))
    ends = [cell for other in _untotalled(numbered) for cell in other.cells[:2]]
    is_numeric = bool(ends) and not any(map(is_word, ends))
    data = numbered if is_numeric else below
    if row.width > 1 and 2 * sum(other.width == row.width for other in data) >= len(data):
        columns = zip(row.cells, *(other.cells for other in _untotalled(data)), strict=False)
        heads_numbers = any(is_word(word) and all(map(is_number, cells)) for word, *cells in columns)
        return (heads_numbers or is_numeric) and not any(map(is_number, row.cells)) and not _recurs(row, below)
    if is_numeric:
        return not _recurs(row, data)
    is_short = delimiter == SPACE or len(row.filled) <= 2
    return is_short and not _recurs(row, data) and not _begins_triangle(row, below)


def _is_sentence(row: Row, below: list[Row], delimiter: str) -> bool:
    """Whether the row is words between spaces that mostly do not recur, above numbers or the rows of an edge list.

    That is enough for a title above a complete graph, which would miss the edges of a row that is left out wrongly.
    """
    words = set(filter(is_word, row.cells))
    recurring = {word for other in below for word in words.intersection(other.cells)}
    is_numeric = not any(is_word(cell) for other in below for cell in other.cells)
    is_edge_list = len(below) > 2 and all(other.width == 3 for other in below)
    is_unlike_data = is_numeric or (is_edge_list and row.width != 3)
    return delimiter == SPACE and is_text(row.filled) and 2 * len(recurring) < len(words) and is_unlike_data


def _begins_triangle(row: Row, below: list[Row]) -> bool:
    """Whether a row of text continues the steps of the rows below, and begins as they do."""
    first = below[0].filled
    is_phrase = SPACE in row.filled[0] and not any(SPACE in cell for other in below for cell in other.cells)
    lacks_diagonal = len(row.filled) == 1 and is_blank(first[-1])
    return _is_staircase([row, *below[:2]]) and is_word(first[0]) and not lacks_diagonal and not is_phrase


def _untotalled(rows: list[Row]) -> list[Row]:
    """The rows but for the last, which may hold totals, if it is not the only one."""
    return rows[:-1] or rows


def _recurs(row: Row, below: list[Row]) -> bool:
    """Whether a word of the row is a cell below. So it is if it is an edge with another delimiter."""
    parts = re.split(r"[\s,;|]+", " ".join(row.filled))
    words = set(filter(is_word, row.cells + (parts if len(parts) <= below[-1].width else [])))
    return any(not words.isdisjoint(other.cells) for other in below)


def _is_staircase(rows: list[Row]) -> bool:
    """Whether the first rows grow or shrink by one cell each, as those of a triangle do."""
    lengths = [len(row.filled) for row in rows[:3]]
    return any(lengths == [lengths[0] + step * index for index in range(len(lengths))] for step in (1, -1))


def _lone_number(row: Row) -> int | None:
    first, *others = row.filled
    return int(first) if not others and is_integer(first) and int(first) > 1 else None


def _comment_words(row: Row) -> Row:
    """A comment's cells, which spaces may divide whatever the table's delimiter."""
    cells = [row.cells[0].lstrip("#%/ "), *row.cells[1:]]
    return Row(row.line, list(filter(None, cells if row.width > 1 else cells[0].split())))


def _columns(row: Row, below: list[Row], delimiter: str, *, is_comment: bool = False) -> Columns | None:
    """The columns that the row names, if it is a header: it names both ends, or it is three words with the colour."""
    words, ends = [_word(cell) for cell in row.cells[: min(row.width, 100)]], _ends(row)
    colors = [word for word in words if word in COLOR_WORDS] or [word for word in words if word in STAND_INS]
    may_be_sentence = delimiter == SPACE or is_comment
    if ends:
        source, target = map(words.index, ends)
    elif len(words) == 3 and all(map(is_word, row.cells[:3])) and any(map(names_color, words)) and not may_be_sentence:
        source, target = (column for column in range(3) if column != words.index(colors[0]))
    else:
        return None
    shift = int(_lacks_corner(row, below))
    if may_be_sentence and below and (row.width + shift != below[0].width or (row.width > 3 and source + target > 1)):
        return None
    if _labels_matrix(row, below) and 0 not in (source, target):
        return None
    may_be_edge = ends != _ENDS[0] and not colors and not is_comment  # the header that refusals ask for always counts
    if may_be_edge and _are_vertices(row, (source, target), below):
        return None
    if twice := [end for end in ends if words.count(end) > 1]:
        raise InputError(f"{row.place}: two columns are called {twice[0]}; rename one")
    color = words.index(colors[0]) + shift if len(colors) == 1 else None
    if not colors and len(words) == 3 and all(words):  # the one column that is left
        color = 3 - source - target + shift
    ends_in_row_numbers = len(row.cells) == row.width + 1 and counts_up([other.cells[-1] for other in below])
    return Columns(source + shift, target + shift, color, row.width + shift + ends_in_row_numbers)


def _ends(row: Row) -> tuple[str, ...]:
    """The words with which the row names the two ends, if it does."""
    words = set(map(_word, row.cells[:100]))
    return next((pair for pair in _ENDS if words.issuperset(pair)), ())


def _lacks_corner(row: Row, below: list[Row]) -> bool:
    """Whether the rows below begin with row numbers that the header has no cell for, as R and pandas print them."""
    is_narrower = bool(below) and all(other.width == row.width + 1 for other in below)
    return is_narrower and len(row.cells) == row.width and counts_up([other.cells[0] for other in below])


def _labels_matrix(row: Row, below: list[Row]) -> bool:
    """Whether the row's cells after the first begin the rows below, as in a matrix with vertices named u and v."""
    return row.cells[1 : row.width] == [other.cells[0] for other in below[: row.width - 1]]


def _are_vertices(row: Row, columns: tuple[int, int], below: list[Row]) -> bool:
    """Whether the two ends' words are like other names: `u v` above `v w`, or `v1 v2` above or before `v3`."""
    stems = {_stem(row.cells[column]) for column in columns}
    names = [cell for other in below for cell in other.cells[: max(columns) + 1]] + row.cells[max(columns) + 1 :]
    return any(_stem(name) in stems for name in names)


def _stem(name: str) -> str:
    return re.sub(r"(?:\d+|(?<=[ _-])\w|(?<=[a-z])[A-Z])$", "#", name)


def _word(cell: str) -> str:
    """A header's cell in one spelling: `Edge Colour`, `color_id` and `# color` are all `color` or `colour`."""
    word = re.sub(r"[\W_]", "", cell.lower())
    return re.sub(r"^(?:edge)?(colou?r|class)(?:s|es|id|index|name|class)?$", r"\1", word)
