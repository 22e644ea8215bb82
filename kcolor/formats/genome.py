"""A bare genome: the colours of the edges (0,1), (0,2), …, (n−2,n−1), as whole numbers."""

from kcolor.formats.assemble import from_color_labels, order_of_genome
from kcolor.formats.labels import color_label, is_integer
from kcolor.formats.names import color_names, numerals, quoted
from kcolor.formats.table import Table
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring


def read(table: Table) -> Coloring:
    length = sum(len(row.filled) for row in table.rows)
    for row in table.rows:
        for column, cell in enumerate(row.cells[: row.width] if len(row.filled) > 1 else row.filled, 1):
            if not (cell.isascii() and cell.isdigit()):
                raise InputError(
                    f"{row.place}, value {column}: a genome holds whole numbers from 0 up, not {quoted(cell)}"
                )
    order_of_genome(length)
    return from_color_labels([color_label(cell, row.place) for row in table.rows for cell in row.filled])


def write(coloring: Coloring) -> str:
    names = written_names(coloring)
    return " ".join(names[color] for color in coloring.colors) + "\n"


def written_names(coloring: Coloring) -> tuple[str, ...]:
    """The colours keep their names only if those are numbers."""
    names = color_names(coloring)
    return names if all(map(is_integer, names)) else numerals(coloring.k)
