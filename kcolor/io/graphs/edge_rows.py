"""A host's edge list: the two ends of one edge in each row, and perhaps further columns."""

import re

from kcolor.io.graphs.edge_header import Top, names_in, split_top, width
from kcolor.io.graphs.graph6 import is_whole_code
from kcolor.io.graphs.listing import DeclaredCount, ListedEdge, Listing
from kcolor.io.graphs.typed_names import check_name, unknown_format
from kcolor.io.labels import counts_up, is_integer
from kcolor.io.names import quoted
from kcolor.io.tables.cells import from_cell, is_word
from kcolor.io.tables.table import SPACE, Row, Table, without_margin
from kcolor.io.tables.totals import is_caption
from kcolor.model.checks import InputError


def read(table: Table) -> Listing:
    top = split_top(without_margin(table.rows), table.delimiter)
    listing = Listing("an edge list", remarks=top.remarks)
    if not top.body:
        return listing
    if not top.header and _has_edge_marks(top.body):
        top.ends = 1, 2
    if _has_totals(top):
        listing.remarks.append(f"{top.body.pop().place} as totals")
    listing.edges = [_edge(row, top) for row in top.body]
    if not top.header:
        _check_no_other_notation(top, table.delimiter)
        _check_no_other_table(top)
    if width(top.body[0]) > 2:
        first, second = (column + 1 for column in top.ends)
        listing.remarks.append(f"the ends in columns {first} and {second}, and the others left out")
    if not top.header and _may_be_header(top):
        listing.remarks.append(f"{top.body[0].place} as an edge, not as a header")
    _read_declarations(listing, top, table.comments)
    return listing


def _edge(row: Row, top: Top) -> ListedEdge:
    cells = row.cells[: width(row)]
    ends = [cells[column] for column in top.ends if column < len(cells)]
    for cell in filter(None, ends):
        check_name(from_cell(cell) or cell, row.place)
    has_width = len(cells) <= width(top.header) if top.header else len(cells) == width(top.body[0])
    if len(ends) < 2 or not has_width:
        raise unknown_format(f"{row.place}: each row must hold the two ends of one edge, and be as wide as the first")
    return ListedEdge(from_cell(ends[0]), from_cell(ends[1]), row.place)


def _has_edge_marks(rows: list[Row]) -> bool:
    """Whether each row begins as an edge does in DIMACS."""
    marks = {row.cells[0].lower() for row in rows}
    return marks in ({"e"}, {"edge"}) and width(rows[0]) > 2


def _has_totals(top: Top) -> bool:
    """Whether the last row counts or sums the others. A row that may as well be an edge is refused."""
    *rows, last = top.body
    if len(rows) < 2 or not is_word(last.filled[0]) or last.filled[0] in names_in(rows, top.ends):
        return False
    caption, *numbers = last.filled
    columns = zip(*(row.cells for row in rows), strict=False)
    totals = {str(sum(map(int, column))) for column in columns if all(map(is_integer, column))} | {str(len(rows))}
    adds_up = totals.issuperset(numbers)
    if is_caption(caption) and adds_up:
        return True
    is_only_word = not any(map(is_word, names_in(rows, top.ends)))
    if (is_caption(caption) and all(map(is_integer, numbers))) or (is_only_word and adds_up and numbers):
        raise InputError(f"{last.place}: {quoted(caption)} may be a vertex or begin totals; delete it, or move it up")
    return False


def _check_no_other_notation(top: Top, delimiter: str) -> None:
    """Any line of text has two first words. It is an edge only if its file has more to show for it."""
    rows = top.body
    names = names_in(rows, top.ends)
    if len(names) < 2 * len(rows):  # a vertex recurs
        return
    is_prose = delimiter == SPACE and any(is_word(name) and len(name) > 2 for name in names)
    has_codes = all(len(row.cells[0]) > 1 and is_whole_code(row.cells[0]) and len(row.cells[1]) > 2 for row in rows)
    if is_prose or has_codes or (len(rows) == 1 and _may_hold_several_edges(rows[0])):
        advice = "if each row is one edge, add the header `source target`"
        raise unknown_format(f"{rows[0].place}: this looks like none of the formats; {advice}")


def _may_hold_several_edges(row: Row) -> bool:
    """As `0 1  1 2`, `1-2, 2-3` and `AB BC CA` do."""
    cells = row.cells[: width(row)]
    are_joined = all(re.fullmatch(r"\w+[-–:~ ]\w+", cell) for cell in cells)
    are_pairs_of_letters = len(cells) == 3 and all(len(cell) == 2 for cell in cells)
    return len(cells) > 3 or are_joined or are_pairs_of_letters


def _check_no_other_table(top: Top) -> None:
    """Refuse rows that have a second reading, which gives another graph."""
    first, *others = rows = top.body
    if not top.vertices and _may_count(first, others):
        raise InputError(f"{first.place} may count the vertices and edges, or be an edge; delete it, or move it down")
    names = names_in(rows, top.ends)
    for row in rows:
        if "," in row.cells[1] and not names.isdisjoint(part.strip() for part in row.cells[1].split(",")):
            raise InputError(f"{row.place}: the row may list a vertex's neighbours; write them as `v: a, b`")
    if width(first) > 2 and others and top.ends == (0, 1):
        _check_further_columns(rows)


def _check_further_columns(rows: list[Row]) -> None:
    """Refuse rows whose third column may hold a vertex."""
    first = rows[0]
    neighbors = {row.cells[0]: row.cells[1 : width(row)] for row in rows}
    arcs = {(vertex, other) for vertex in neighbors for other in neighbors[vertex]}
    if len(neighbors) == len(rows) and all((other, vertex) in arcs for vertex, other in arcs):
        raise InputError(f"{first.place}: the rows may list each vertex's neighbours; write a colon after the vertex")
    sources, second, third = ({row.cells[column] for row in rows} for column in range(3))
    if len(second) == 1 and is_word(first.cells[1]) and sources & third:
        word = quoted(first.cells[1])
        raise InputError(f"{first.place}: {word} may be a vertex or join the ends; delete it, or add a header")
    if counts_up([row.cells[0] for row in rows]) and any(map(is_word, second & third)):
        raise InputError(f"{first.place}: the first column may number the rows; add a header such as id,source,target")


def _may_count(first: Row, others: list[Row]) -> bool:
    counts = first.filled
    if len(others) < 2 or len(counts) != 2 or not all(map(is_integer, counts)):
        return False
    n, m = map(int, counts)
    different = {frozenset(row.cells[:2]) for row in others}
    return m in (len(others), len(different)) and n >= len(names_in(others))


def _may_be_header(top: Top) -> bool:
    first, *others = top.body
    names = names_in([first], top.ends)
    return bool(others) and all(map(is_word, names)) and names.isdisjoint(names_in(others, top.ends))


def _read_declarations(listing: Listing, top: Top, comments: list[Row]) -> None:
    """Act on what titles and comments state, as those of SNAP and KONECT do."""
    vertices, listing.declared_edges = top.vertices, top.edges
    for row in top.titles + comments:
        text = " ".join(row.filled).lower().lstrip("%# ")
        if re.fullmatch(r"bip \w+", text):
            cause = "each side of a bipartite KONECT file numbers its vertices anew"
            raise InputError(f"{row.place}: {cause}; give the two sides different names, and delete this line")
        if re.match(r"asym \w+$|directed graph\b", text):
            listing.edges = [edge._replace(is_directed=True) for edge in listing.edges]
        if stated := re.search(r"\b(?:nodes|vertices) ?[:=] ?(\d{1,9})(?=,? edges|$)", text):
            vertices = DeclaredCount(int(stated[1]), row.place)
        if stated := re.search(r"(?:^|\d,? )edges ?[:=] ?(\d{1,9})$", text):
            listing.declared_edges = DeclaredCount(int(stated[1]), row.place)
    if vertices:
        listing.declare_vertices(vertices)
