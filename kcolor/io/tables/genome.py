"""A bare genome: the colours of the edges (0,1), (0,2), …, (n−2,n−1), as whole numbers."""

from math import comb

from kcolor.io.listing import from_color_labels, order_of_genome
from kcolor.io.names import color_names, is_integer, numerals, quoted
from kcolor.io.tables.headings import Body
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Host


def read(body: Body, host: Host | None) -> Coloring:
    """The colouring of the host, or of a complete graph. If one number is left over, the first may be n."""
    for row in body.rows:
        for column, cell in enumerate(row.cells[: row.width] if len(row.filled) > 1 else row.filled, 1):
            if not (cell.isascii() and cell.isdigit()):
                cause = f"a genome holds whole numbers from 0 up, not {quoted(cell)}"
                raise InputError(f"{row.place}, value {column}: {cause}")
    colors = [cell for row in body.rows for cell in row.filled]
    if host and len(colors) == len(host.edges):
        return from_color_labels(colors, host)
    if len(colors) > 3 and len(colors) == 1 + comb(int(colors[0][:9]), 2):
        body.remarks.append("the first number as n")
        del colors[0]
    order_of_genome(len(colors))
    return from_color_labels(colors)


def write(coloring: Coloring) -> str:
    if coloring.problem.host:
        raise InputError("a genome lists no edges, and would be read as a complete graph's; choose another format")
    names = written_names(coloring)
    return " ".join(names[color] for color in coloring.colors) + "\n"


def written_names(coloring: Coloring) -> tuple[str, ...]:
    """The names that a genome gives the colours: their own only if those are numbers."""
    names = color_names(coloring)
    return names if all(map(is_integer, names)) else numerals(coloring.k)
