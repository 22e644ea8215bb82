"""A row for each edge: its two ends and its colour."""

from collections.abc import Iterator

from kcolor.io.assemble import LabeledEdges
from kcolor.io.labels import counts_up, is_integer
from kcolor.io.names import color_names, quoted, some, vertex_names
from kcolor.io.tables.cells import from_cell, is_word, to_cell
from kcolor.io.tables.columns import USUAL_COLUMNS, Columns, is_header, named_columns, three_columns
from kcolor.io.tables.reading import Attempt, Reading, remark_if
from kcolor.io.tables.table import SPACE, Row, Table, to_text, without_margin
from kcolor.io.tables.totals import are_edge_totals
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring


def readings(table: Table) -> Iterator[Attempt]:
    """Every reading as an edge list. A comment that names columns may be a header, or only a sentence."""
    if heading := named_heading(table):
        yield _by_heading(table, heading)
        if table.has_header or heading.width == 3:
            return
    rows, titles = without_margin(table.rows), table.headings()
    columns = three_columns(titles[-1].filled if titles else [])
    has_numbered_columns = rows[0].cells[: rows[0].width] == ["", "0", "1", "2"]  # as pandas writes them
    body = rows[1:] if has_numbered_columns else rows
    if _has_row_numbers(body):
        labels = f"{rows[0].place} and the first column" if has_numbered_columns else "the first column"
        unnumbered = [Row(row.line, row.cells[1:]) for row in body]
        yield _with_totals(unnumbered, columns, 3, table, (f"{labels} as labels",))
    yield _with_totals(rows, columns, 3, table, ())
    if columns != USUAL_COLUMNS and table.delimiter == SPACE:
        yield _with_totals(rows, USUAL_COLUMNS, 3, table, ())


def named_heading(table: Table) -> Row | None:
    """The last title or comment above the data that names both ends and the colour."""
    return next((row for row in reversed(table.headings()) if is_header(row.cells)), None)


def write(coloring: Coloring, delimiter: str) -> str:
    vertices, colors = list(map(to_cell, vertex_names(coloring))), list(map(to_cell, color_names(coloring)))
    rows = ((vertices[u], vertices[v], colors[color]) for u, v, color in coloring.edges())
    return to_text([("source", "target", "color"), *rows], delimiter)


def _has_row_numbers(rows: list[Row]) -> bool:
    """Whether a fourth column, on the left, counts the rows. The last may hold totals."""
    if len(rows) < 2 or rows[-1].width != 4:
        return False
    numbers = [row.cells[0] for row in rows]
    return counts_up(numbers if is_integer(numbers[-1]) else numbers[:-1])


def _by_heading(table: Table, heading: Row) -> Attempt:
    try:
        columns = named_columns(heading.cells, heading.line)
    except InputError as error:
        return error
    others = [
        quoted(cell) if cell else str(column + 1)
        for column, cell in enumerate(heading.cells[: heading.width])
        if column not in columns and (cell or any(table.rows[0].cells[column : column + 1]))
    ]
    noun = "columns" if len(others) > 1 else "column"
    remarks = remark_if(others, f"the {noun} {some(others, 6)} left out")
    return _with_totals(table.rows, columns, heading.width, table, remarks)


def _with_totals(rows: list[Row], columns: Columns, width: int, table: Table, remarks: tuple[str, ...]) -> Attempt:
    """All the rows as edges; failing that, all but a last row of totals."""
    attempt = _attempt(rows, columns, width, table, remarks)
    if isinstance(attempt, InputError) and len(rows) > 3 and are_edge_totals(rows[-1], rows[:-1], columns[2]):
        remarks += (f"{rows[-1].place} as totals",)
        return _attempt(rows[:-1], columns, width, table, remarks)
    return attempt


def _attempt(rows: list[Row], columns: Columns, width: int, table: Table, remarks: tuple[str, ...]) -> Attempt:
    try:
        coloring = _coloring(rows, columns, width, table)
    except InputError as error:
        return error
    is_mixed = table.own_edges and len(set(map(is_word, vertex_names(coloring)))) > 1  # as a header would make it
    has_surplus = rows[0].width > width
    return Reading(coloring, "edges", remarks, oddities=is_mixed + has_surplus)


def _coloring(rows: list[Row], columns: Columns, width: int, table: Table) -> Coloring:
    edges, last = LabeledEdges(), max(columns)
    for row in rows:
        cells = row.cells
        if row.width > width:
            cells = _without_surplus(row, width, table.delimiter)
        if len(cells) <= last:
            hint = "; the file may be cut short" if row is rows[-1] else ""
            raise InputError(f"{row.place}: an edge needs two ends and a colour, but the row is too short{hint}")
        u, v, color = (from_cell(cells[column]) for column in columns)
        edges.add(u, v, color, row.place)
    return edges.coloring(table.own_edges)


def _without_surplus(row: Row, width: int, delimiter: str) -> list[str]:
    """The cells of a row that is too wide only for a closing comment, or for tabs that align it."""
    cells = row.filled if delimiter == "\t" else row.cells
    if len(cells) != width and not (len(cells) > width and cells[width].startswith("#")):
        raise InputError(f"{row.place}: the row has {row.width} cells where {width} are expected")
    return cells
