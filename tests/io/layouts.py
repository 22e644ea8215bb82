"""A colouring typed as a table, in every combination of shape, labels, diagonal, title and totals."""

from itertools import product, zip_longest
from math import comb
from typing import NamedTuple

from kcolor import Coloring

VERTICES = {"from 0": str, "from 1": lambda v: str(v + 1), "names": lambda v: "ABCDEFGHIJ"[v]}
COLORS = {"from 0": str, "from 1": lambda c: str(c + 1), "names": "c{}".format}
MATRICES = ("whole", "upper", "lower", "upper filled", "lower filled", "upper ragged", "lower ragged")


class Layout(NamedTuple):
    shape: str
    labels: str  # "", "top", "side" or "both"
    diagonal: str | None  # None leaves out its cells
    title: str
    totals: str  # "", "row", "column" or "both"
    colors: str

    @property
    def is_plain(self):
        """A genome, an edge list, or a square matrix, with nothing around it."""
        is_square = self.diagonal is not None and self.shape in ("whole", "upper filled", "lower filled")
        return (is_square or self.shape not in MATRICES) and not (self.labels or self.title or self.totals)


def all_layouts():
    titles = "", "My best colouring", "# color of edge i j"
    for layout in map(
        Layout._make,
        product(
            (*MATRICES, "edges", "genome", "n and genome"),
            ("", "top", "side", "both"),
            (None, "", "-", "0"),
            titles,
            ("", "row", "column", "both"),
            COLORS,
        ),
    ):
        if _exists(layout):
            yield layout


def _exists(layout):
    if layout.totals and layout.colors == "names":
        return False
    if layout.shape == "edges":
        return layout.diagonal is None and layout.totals in ("", "row")
    if layout.shape not in MATRICES:
        return layout.diagonal is None and not layout.labels and not layout.totals and layout.colors != "names"
    if layout.shape in ("upper", "lower"):
        return layout.diagonal is not None or not layout.labels
    return (
        bool(layout.diagonal) if "filled" in layout.shape else layout.diagonal is not None or "ragged" in layout.shape
    )


def random_coloring(random, n):
    """Two colours at least, since a table of zeros shows nothing of its layout."""
    k = random.randint(2, comb(n, 2) + 3)
    labels = [0, 1, *(random.randrange(k) for _ in range(comb(n, 2) - 2))]
    return Coloring.from_labels(n, random.sample(labels, len(labels)))


def typed(coloring, layout, random):
    """The text of the table. `random` picks the delimiter, the vertices' labels, the corner and the captions."""
    vertex, color = VERTICES[random.choice(list(VERTICES))], COLORS[layout.colors]
    caption = random.choice(["Total", ""])
    if layout.shape == "edges":
        rows = _edge_rows(coloring, layout, vertex, color, caption)
    elif layout.shape in MATRICES:
        names = list(map(vertex, range(coloring.n)))
        corner = random.choice(["", "node", layout.diagonal if names[0] == "A" and layout.diagonal else ""])
        rows = _surround(_entries(coloring, layout, color), layout, names, corner, caption)
    else:
        rows = [[str(coloring.n)]] * (layout.shape != "genome") + [list(map(color, coloring.colors))]
    has_gaps = any("" in row for row in rows)
    delimiter = random.choice([",", ";", "\t"] + [" "] * (not has_gaps))
    return "\n".join([layout.title] * bool(layout.title) + [delimiter.join(row) for row in rows]) + "\n"


def _edge_rows(coloring, layout, vertex, color, caption):
    rows = [[vertex(u), vertex(v), color(c)] for u, v, c in coloring.edges()]
    totals = [[caption, "", _sum(row[2] for row in rows)]] * bool(layout.totals)
    header = [["u", "v", "color"]] * (layout.labels in ("top", "both"))
    if layout.labels in ("side", "both"):
        return (
            [["", *row] for row in header] + [[str(i), *row] for i, row in enumerate(rows)] + [["", *t] for t in totals]
        )
    return header + rows + totals


def _entries(coloring, layout, color):
    n, diagonal = coloring.n, layout.diagonal
    grid = [[diagonal if "filled" in layout.shape or u == v else "" for v in range(n)] for u in range(n)]
    for u, v, c in coloring.edges():
        if "lower" not in layout.shape:
            grid[u][v] = color(c)
        if "upper" not in layout.shape:
            grid[v][u] = color(c)
    if "ragged" in layout.shape:
        grid = [row[u:] if "upper" in layout.shape else row[: u + 1] for u, row in enumerate(grid)]
    elif diagonal is None:  # the empty row and column go too
        grid = [row[1:] for row in grid[:-1]] if layout.shape == "upper" else [row[:-1] for row in grid[1:]]
        return [[cell or "" for cell in row] for row in grid]
    return [[cell for cell in row if cell is not None] for row in grid]


def _surround(rows, layout, names, corner, caption):
    top, side = list(names), list(names)
    sums = [_sum(column) for column in zip_longest(*rows, fillvalue="")]
    if layout.totals in ("column", "both"):
        rows, sums = [[*row, _sum(row)] for row in rows], [*sums, _sum(sums)]
        top.append(caption)
    if layout.totals in ("row", "both"):
        rows, side = [*rows, sums], [*side, caption]
    if layout.labels in ("side", "both"):
        rows, top = [[name, *row] for name, row in zip(side, rows, strict=True)], [corner, *top]
    return [top] * (layout.labels in ("top", "both")) + rows


def _sum(cells):
    return str(sum(int(cell) for cell in cells if cell.isdigit()))
