"""An n × n matrix of colours: whole or one triangle, with or without labels on its rows and columns."""

from itertools import combinations

from kcolor.formats.assemble import LabeledEdges
from kcolor.formats.cells import from_cell, is_blank, is_word, to_cell
from kcolor.formats.matrix_labels import split_labels
from kcolor.formats.names import color_names, numerals, quoted, vertex_names
from kcolor.formats.table import Row, Table, to_text, without_margin
from kcolor.model.checks import MAX_FILE_N, InputError
from kcolor.model.coloring import Coloring


def read(table: Table, format: str | None = None) -> Coloring:
    """`format` is `matrix` or `labeled-matrix` if the user has said which, to settle a doubt."""
    if max(len(table.rows), table.rows[0].width) > MAX_FILE_N + 10:
        raise InputError(f"the matrix is larger than the limit of n = {MAX_FILE_N}")
    labels, rows = split_labels(table, format)
    rows = _square(rows, len(labels), format)
    names = labels or numerals(len(rows))
    filler = _diagonal(rows, names)
    pairs = list(combinations(range(len(rows)), 2))
    above, below = pairs, [(v, u) for u, v in pairs]
    if all(rows[u].cells[v] == filler for u, v in below):
        below = []
    elif all(rows[u].cells[v] == filler for u, v in above):
        above = []

    edges = LabeledEdges()
    for name in names:
        edges.declare_vertex(from_cell(name), "the labels")
    for u, v in above + below:
        cell = rows[u].cells[v]
        if not is_blank(cell) and (cell != filler or filler.isdigit()):  # 0 is a colour as well as a filler
            edges.add(from_cell(names[u]), from_cell(names[v]), from_cell(cell), f"{rows[u].place}, entry {v + 1}")
    return edges.coloring()


def write(coloring: Coloring, delimiter: str) -> str:
    vertices, colors = list(map(to_cell, vertex_names(coloring))), list(map(to_cell, color_names(coloring)))
    grid = [[""] * coloring.n for _ in vertices]
    for u, v, color in coloring.edges():
        grid[u][v] = grid[v][u] = colors[color]
    return to_text(
        [["vertex", *vertices], *([name, *row] for name, row in zip(vertices, grid, strict=True))], delimiter
    )


def is_triangle(rows: list[Row]) -> bool:
    lengths, rising = [len(row.filled) for row in rows], list(range(1, len(rows) + 1))
    return rising in (lengths, lengths[::-1])


def _square(rows: list[Row], labeled_n: int, format: str | None) -> list[Row]:
    """The n rows of n cells each; `labeled_n` is 0 unless labels give n."""
    filled = [row for row in rows if row.filled]
    if filled and is_triangle(filled) and (not labeled_n or labeled_n - len(filled) in (0, 1)):
        with_diagonal = len(filled) == labeled_n if labeled_n else _has_diagonal(filled, format)
        return _from_triangle(filled, with_diagonal)
    n = labeled_n or max(row.width for row in rows)
    if not labeled_n and n > len(rows) and (inner := without_margin(rows))[-1].width == len(rows):
        rows, n = inner, len(rows)
    if len(rows) == n - 1 and not any(rows[-1].cells[: n - 1]):  # an upper triangle's last row is empty
        rows = [*rows, Row(rows[-1].line + 1, [""] * n)]
    for index, row in enumerate(rows):
        if row.width > n or len(row.cells) < n - (index == n - 1):
            raise InputError(f"{row.place}: the row has {row.width} entries, but the matrix is {n} wide")
    if len(rows) != n:
        hint = "; the file may be cut short" if len(rows) < n else ""
        raise InputError(f"{rows[-1].place}: the matrix is {n} wide, but has {len(rows)} rows{hint}")
    return [Row(row.line, [*row.cells, ""][:n]) for row in rows]


def _has_diagonal(rows: list[Row], format: str | None) -> bool:
    upper = len(rows[0].filled) > 1
    edge = {row.filled[0 if upper else -1] for row in rows}
    if len(edge) > 1 or len(rows) == 1 or (upper and not rows[0].cells[0]) or len(rows[0].cells) == len(rows) + 1:
        return False
    if format or not rows[1].cells[0] or not (cell := edge.pop()).isdigit():
        return True
    advice = "give --format matrix if they are the diagonal, or else add a diagonal of dashes"
    raise InputError(f"two readings fit: the {cell}s along the triangle may be colours or the diagonal; {advice}")


def _from_triangle(rows: list[Row], with_diagonal: bool) -> list[Row]:
    n = len(rows) + (not with_diagonal)
    empty = [] if with_diagonal else [Row(rows[0].line, [""] * n)]
    if len(rows[0].filled) == len(rows):
        return [Row(row.line, ([""] * n + row.filled)[-n:]) for row in rows] + empty
    return empty + [Row(row.line, (row.filled + [""] * n)[:n]) for row in rows]


def _diagonal(rows: list[Row], names: tuple[str, ...]) -> str:
    """The one value, such as 0 or nothing, that fills the diagonal."""
    cells = ["" if is_blank(row.cells[vertex]) else row.cells[vertex] for vertex, row in enumerate(rows)]
    filler = max(cells, key=lambda cell: (cells.count(cell), not cell or is_word(cell)))
    for cell, row, name in zip(cells, rows, names, strict=True):
        if cell not in (filler, ""):
            raise InputError(f"{row.place}: vertex {quoted(name)} has a loop: its diagonal entry is {quoted(cell)}")
    return filler
