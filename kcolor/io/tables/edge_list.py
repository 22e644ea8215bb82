"""A row for each edge: its two ends, and its colour or other columns."""

import re
from collections import Counter

from kcolor.io.listing import DeclaredCount, ListedEdge, Listing
from kcolor.io.names import color_names, counted, counts_up, is_integer, numerals, quoted, vertex_names
from kcolor.io.tables.headings import Body, Columns, names_color
from kcolor.io.tables.rows import SPACE, Row, check_name, from_cell, is_text, is_word, to_cell, to_text
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring

_DELIMITER_NAMES = {SPACE: "spaces", "\t": "tabs", ",": "commas", ";": "semicolons", "|": "bars"}
_WIDEST_UNNAMED = 4  # columns that need no header, as in KONECT's files


def read_colored(body: Body, *, own_edges: bool) -> Listing:
    """The coloured edges. A complete graph shows by its edges that it was read right, so it needs fewer checks."""
    listing = Listing("an edge list")
    rows, columns = body.rows, body.header
    if columns is None:
        rows = _below_numbered_columns(body)
        if not own_edges and len(rows) > 3 and _is_apart(rows[0], rows[1:]):
            body.remarks.append(f"{rows[0].place} as a header")
            rows = rows[1:]
        has_row_numbers = (not own_edges or rows is not body.rows) and rows[0].width == 4 and _are_numbered(rows)
        columns = Columns(1, 2, 3, 4) if has_row_numbers else Columns(0, 1, 2, 3)
    if columns.color is None:
        raise InputError(f"{rows[0].place}: an edge needs a colour, so the header must name one column as the colour")
    _add_edges(listing, rows, columns, body)
    if columns.width > 3:
        source, target, color = columns.source + 1, columns.target + 1, columns.color + 1
        body.remarks.append(f"columns {source}, {target} and {color} as ends and colour")
    if own_edges and not body.header and not body.table.has_attributes:
        _check_names(listing, body)
        if any(title.width == 3 and any(map(names_color, title.cells[:2])) for title in body.titles):
            raise _doubt(body.titles[-1], "the colour may come before the ends", body)
    return listing


def read_host(body: Body) -> Listing:
    """The edges between the ends that a header names, or else between the first two columns."""
    listing = Listing("an edge list")
    rows, columns = body.rows, body.header
    if columns is None and body.table.has_attributes:
        columns = Columns(0, 1, None, 3)
    if columns:
        _add_edges(listing, rows, columns._replace(color=None), body)
    else:
        rows = _below_counts(_below_numbered_columns(body), listing, body)
        is_marked = all(row.cells[0].lower() in ("e", "edge") and _are_integers(row.cells[1:3], 2) for row in rows)
        is_numbered = body.rows[0].cells[0] == "" and rows is not body.rows  # below pandas' header
        width = len(rows[0].filled) if body.table.delimiter == "\t" else rows[0].width
        columns = Columns(1, 2, None, width) if is_marked or is_numbered else Columns(0, 1, None, width)
        _add_edges(listing, rows, columns, body)
        _check_no_other_reading(listing, rows, columns, body)
    if columns.width > 2:
        source, target = columns.source + 1, columns.target + 1
        body.remarks.append(f"the ends in columns {source} and {target}, and the others left out")
    return listing


def write(coloring: Coloring, delimiter: str) -> str:
    vertices, colors = list(map(to_cell, vertex_names(coloring))), list(map(to_cell, color_names(coloring)))
    rows = ((vertices[u], vertices[v], colors[color]) for u, v, color in coloring.edges())
    return to_text([("source", "target", "color"), *rows], delimiter)


def _add_edges(listing: Listing, rows: list[Row], columns: Columns, body: Body) -> None:
    fewest = max(columns.source, columns.target, columns.color or 0) + 1
    if not body.header and columns.color is None:
        fewest = max(fewest, columns.width)
    for row in rows:
        cells, width = row.cells, row.width
        if width > columns.width and body.table.delimiter == "\t" and cells[0]:  # tabs may align the columns
            cells, width = row.filled, len(row.filled)
        if width > columns.width or len(cells) < fewest:
            raise _wrong_width(row, rows, columns, body)
        color = "" if columns.color is None else from_cell(cells[columns.color])
        source, target = from_cell(cells[columns.source]), from_cell(cells[columns.target])
        if not body.table.is_own:
            if columns.color is None or not body.header:
                for end in cells[columns.source], cells[columns.target]:
                    check_name(from_cell(end) or end, row.place)
            if color.endswith((",", ";")):
                raise InputError(f"{row.place}: the colour {quoted(color)} ends in a delimiter; use one throughout")
        listing.edges.append(ListedEdge(source, target, row.place, color))


def _wrong_width(row: Row, rows: list[Row], columns: Columns, body: Body) -> InputError:
    found = f"{counted(row.width, 'cell')} between {_DELIMITER_NAMES[body.table.delimiter]}"
    needs = "two ends" if columns.color is None else "two ends and a colour"
    if not body.header and is_text(rows[0].filled) and rows[0].width != rows[-1].width == rows[-2:][0].width:
        hint = f"; if {rows[0].place} is a title, put # before it"
    elif row.width < columns.width:
        hint = "; the file may be cut short" if row is rows[-1] else ""
    else:
        hint = "" if body.header else "; name further columns in a header, as in `source target color weight`"
    return InputError(f"{row.place}: the row has {found} where {columns.width} are expected, with {needs}{hint}")


def _below_numbered_columns(body: Body) -> list[Row]:
    """The rows without the header that pandas gives to columns without names: `,0,1`, or `0,1` above names."""
    first, *others = rows = body.rows
    is_header = first.width > 1 and bool(others) and tuple(first.filled) == numerals(len(first.filled))
    if is_header and (all(is_word(cell) for row in others for cell in row.cells[:2]) or _is_corner(first, others)):
        body.remarks.append(f"{first.place} as a header")
        return others
    return rows


def _is_corner(header: Row, rows: list[Row]) -> bool:
    return header.cells[:2] == ["", "0"] and header.width > 2 and _are_numbered(rows)


def _below_counts(rows: list[Row], listing: Listing, body: Body) -> list[Row]:
    """The rows without a first one of n and m, if that is too narrow to be an edge."""
    first, *others = rows
    if not others or not _are_integers(first.filled, 2) or any(len(row.filled) <= 2 for row in others):
        return rows
    body.stated_n, listing.declared_edges = (DeclaredCount(int(cell), first.place) for cell in first.filled)
    body.remarks.append(f"{first.place} also as the number of edges")
    return others


def _check_no_other_reading(listing: Listing, rows: list[Row], columns: Columns, body: Body) -> None:
    """Refuse a host's rows without a header if they can also be read as another graph."""
    first, *others = rows
    if columns.width > _WIDEST_UNNAMED:
        raise _doubt(first, "the rows may be a matrix that is not square, or lists of neighbours", body)
    if columns.source == 0 and columns.width > 2 and _may_hold_vertices(rows):
        cause = "column 3 may hold vertices (write neighbours as `v: a b`, or name the ends' columns)"
        raise _doubt(first, cause, body)
    names = listing.end_names()
    for row in rows:
        cell = row.filled[1]
        if not names.isdisjoint(parts := re.split(r" ?[,;|] ?", cell)) and len(parts) > 1:
            raise _doubt(row, f"{quoted(cell)} may list neighbours (write those as `v: a b`)", body)
    if not body.stated_n and len(others) > 1 and _are_integers(first.filled, 2):
        n, m = map(int, first.filled)
        edges = {frozenset(row.filled) for row in others}
        if m in (len(others), len(edges)) and n >= len(frozenset().union(*edges)):
            raise _doubt(first, "this may count the vertices and edges (then delete it)", body)
    _check_names(listing, body)


def _check_names(listing: Listing, body: Body) -> None:
    """Refuse a row without a header whose words may be something other than vertices."""
    rows = {row.place: row for row in body.rows}
    if body.table.delimiter != SPACE and all(row.cells[0].count(SPACE) > 1 for row in body.rows if row.width > 1):
        cause = "spaces may divide the columns (then add a header with spaces, such as `source target weight`)"
        raise _doubt(body.rows[0], cause, body)
    uses = Counter(str(end) for edge in listing.edges for end in (edge.source, edge.target))
    columns = [[str(edge.source) for edge in listing.edges], [str(edge.target) for edge in listing.edges]]
    has_numbers = [any(map(is_integer, column)) for column in columns]
    for edge, *ends in zip(listing.edges, *columns, strict=True):
        is_apart = all(uses[end] == 1 for end in ends)
        for end, is_among_numbers in zip(ends, has_numbers, strict=True):
            if end and uses[end] == 1 and not is_integer(end) and (is_apart or is_among_numbers):
                cause = f"{quoted(end)} stands nowhere else, so this may be a title or a header (then put # before it)"
                raise _doubt(rows[edge.place], cause, body)
    for row in body.table.comments:
        is_between = body.rows[0].line < row.line < body.rows[-1].line
        if is_between and row.filled == ["#"] and all(other.filled == ["#"] for other in body.table.comments):
            raise _doubt(row, "# may divide vertices from edges, as in TGF (then keep only the edges)", body)


def _may_hold_vertices(rows: list[Row]) -> bool:
    """Whether the third column may hold vertices: it is of their kind, and does not stand apart from the first two."""
    first, second, third = ({row.filled[column] for row in rows if len(row.filled) > 2} for column in range(3))
    if _kind(third) not in (_kind(first), _kind(second)) or (first & second and third.isdisjoint(first | second)):
        return False
    if _kind(first | second | third) != "integers":
        return True
    # Whole numbers are weights or colours, unless each row could be a list of neighbours or a numbered edge.
    return len(first) == len(rows) and all(row.filled[1:2] != row.filled[2:3] for row in rows)


def _kind(cells: set[str]) -> str:
    if all(map(is_integer, cells)):
        return "integers"
    return "words" if any(map(is_word, cells)) else "fractions"


def _is_apart(row: Row, others: list[Row]) -> bool:
    """Whether the row holds only words, and none of them stands in another row."""
    words = set(row.filled)
    return all(map(is_word, words)) and all(words.isdisjoint(other.cells) for other in others)


def _are_numbered(rows: list[Row]) -> bool:
    """Whether the first column counts the rows. The last may hold totals."""
    numbers = [row.cells[0] for row in rows]
    return len(rows) > 1 and counts_up(numbers if is_integer(numbers[-1]) else numbers[:-1])


def _are_integers(cells: list[str], count: int) -> bool:
    return len(cells) == count and all(map(is_integer, cells))


def _doubt(row: Row, cause: str, body: Body) -> InputError:
    """The refusal of a row that has a second reading. A header settles each such doubt."""
    others = ["color", *(f"other{number}" for number in range(1, body.rows[0].width))]
    header = body.table.delimiter.join(["source", "target", *others][: max(body.rows[0].width, 2)])
    advice = f"if each row is one edge, add the header `{header.expandtabs(1)}`"
    with_tabs = ", with tabs" if body.table.delimiter == "\t" else ""
    return InputError(f"{row.place}: {cause}; {advice}{with_tabs}")
