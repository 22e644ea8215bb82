"""A row for each edge: its two ends and its colour."""

from kcolor.formats.assemble import LabeledEdges
from kcolor.formats.cells import from_cell, is_word, to_cell
from kcolor.formats.columns import three_columns
from kcolor.formats.names import color_names, vertex_names
from kcolor.formats.table import SPACE, Row, Table, to_text, without_margin
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring


def read(table: Table) -> Coloring:
    if table.columns:
        rows, columns, width = table.rows, table.columns, table.titles[-1].width
    else:
        rows, header, width = without_margin(table.rows), table.titles[-1].filled if table.titles else [], 3
        while len(rows) > 1 and _is_header(rows):
            header, rows = rows[0].filled, rows[1:]
        columns = three_columns(header if table.delimiter != SPACE else [])
    edges = LabeledEdges()
    for row in rows:
        cells = row.cells
        if row.width > width:
            cells = _without_surplus(row, width, table.delimiter)
        if len(cells) <= max(columns):
            hint = "; the file may be cut short" if row is rows[-1] else ""
            raise InputError(f"{row.place}: an edge needs two ends and a colour, but the row is too short{hint}")
        u, v, color = (from_cell(cells[column]) for column in columns)
        edges.add(u, v, color, row.place)
    return edges.coloring()


def write(coloring: Coloring, delimiter: str) -> str:
    vertices, colors = list(map(to_cell, vertex_names(coloring))), list(map(to_cell, color_names(coloring)))
    rows = ((vertices[u], vertices[v], colors[color]) for u, v, color in coloring.edges())
    return to_text([("source", "target", "color"), *rows], delimiter)


def _is_header(rows: list[Row]) -> bool:
    """Whether the first row is words of which none is seen again, as a vertex would be."""
    first = rows[0].filled
    return all(map(is_word, first[:2])) and not any(cell in row.cells for row in rows[1:] for cell in first[:2])


def _without_surplus(row: Row, width: int, delimiter: str) -> list[str]:
    """The cells of a row that is too wide only for a closing comment, or for tabs that align it."""
    cells = row.filled if delimiter == "\t" else row.cells
    if len(cells) != width and not (len(cells) > width and cells[width].startswith("#")):
        raise InputError(f"{row.place}: the row has {row.width} cells where {width} are expected")
    return cells
