"""A bare genome: the colours of the edges (0,1), (0,2), …, (n−2,n−1), as whole numbers."""

import re
from itertools import combinations
from math import comb

from kcolor.io.assemble import from_color_labels, order_of_genome
from kcolor.io.labels import counts_up, is_integer, tidy
from kcolor.io.names import color_names, numerals, quoted
from kcolor.io.tables.reading import Attempt, Reading, remark_if
from kcolor.io.tables.table import Table, without_margin
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Host


def reading(table: Table) -> Attempt:
    """The cells in order. If they are one too many, the first may be n."""
    try:
        cells = _numbers(table)
        has_n = len(cells) > 3 and len(cells) == 1 + comb(int(cells[0][:9]), 2)
        colors = cells[1:] if has_n else cells
        order_of_genome(len(colors))
    except InputError as error:
        return error
    return Reading(from_color_labels(colors), "genome", remark_if(has_n, "the first number as n"))


def has_no_table_shape(table: Table) -> bool:
    """Whether the numbers form one row, one column, or long lines unlike any matrix, even one that was cut short."""
    rows = without_margin(table.rows)
    widths = [row.width for row in rows]
    if len(rows) == 1 or max(widths) == 1:
        return True
    is_narrow = widths[0] <= 4
    is_square = abs(len(rows) - max(widths)) <= 1
    begins_as_triangle = widths[1] == widths[0] - 1
    if is_narrow or is_square or begins_as_triangle:
        return False
    if not all(cell.isdigit() for row in rows for cell in row.cells[: row.width]):
        return False
    if len(rows) > 2 and counts_up([row.cells[0] for row in rows]):  # the labels of rows
        return False
    size = min(len(rows), min(widths[:-1]), 5)
    corner = [(u, v) for u, v in combinations(range(size), 2) if u < widths[v]]
    symmetric = all(rows[u].cells[v] == rows[v].cells[u] for u, v in corner)
    above, below = set(rows[0].filled), {rows[v].cells[u] for u, v in corner}
    return not symmetric and {rows[0].cells[0]} not in (above, below)  # a triangle is padded with its diagonal


def of_host(text: str, host: Host) -> Coloring | None:
    """The colouring of a host, if the text is nothing but one number for each of its edges."""
    if len(text) > 50 * len(host.edges) + 1000 or not re.fullmatch(r"[0-9\s,;\[\]()]+", text):
        return None
    cells = [tidy(cell) for cell in re.findall(r"[0-9]+", text)]
    return from_color_labels(cells, host) if len(cells) == len(host.edges) else None


def write(coloring: Coloring) -> str:
    if coloring.problem.host:
        raise InputError("a genome lists no edges, and would be read as a complete graph's; choose another format")
    names = written_names(coloring)
    return " ".join(names[color] for color in coloring.colors) + "\n"


def written_names(coloring: Coloring) -> tuple[str, ...]:
    """The colours keep their names only if those are numbers."""
    names = color_names(coloring)
    return names if all(map(is_integer, names)) else numerals(coloring.k)


def _numbers(table: Table) -> list[str]:
    for row in without_margin(table.rows):
        cells = row.cells[: row.width] if len(row.filled) > 1 else row.filled
        for column, cell in enumerate(cells, 1):
            if not (cell.isascii() and cell.isdigit()):
                raise InputError(
                    f"{row.place}, value {column}: a genome holds whole numbers from 0 up, not {quoted(cell)}"
                )
    return [cell for row in table.rows for cell in row.filled]
