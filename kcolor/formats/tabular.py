"""Telling a genome, an edge list and a matrix apart by their shape."""

import re
from collections import Counter
from itertools import combinations

from kcolor.formats import edge_list, genome, matrix
from kcolor.formats.assemble import check_declared
from kcolor.formats.cells import is_word
from kcolor.formats.table import Row, Table, parse_table, without_margin
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring

_OPENING = re.compile(r"^(?:\w+ ?[=:] ?)?(?:np\.)?(?:array\()?(?=[\[({]\s*[-\d\[(\]])", re.MULTILINE)


def read(text: str, format: str | None) -> Coloring:
    text, is_flat_list = _without_brackets(text)
    table = parse_table(text)
    if format == "genome" or (is_flat_list and not format):
        coloring = genome.read(table)
    elif format == "edges" or (table.columns and not format):
        coloring = edge_list.read(table)
    elif format:
        coloring = matrix.read(table, format)
    else:
        _refuse_prose(table)
        coloring = _read_by_shape(table)
    for title in table.titles:
        check_declared(coloring, dict(re.findall(r"\b([nk]) ?= ?(\d+)\b", " ".join(title.cells))), title.place)
    return coloring


def _refuse_prose(table: Table) -> None:
    """Any three words would pass for the edge of K_2 or the triangle of K_3, but a real table repeats its names."""
    cells = [cell for row in table.rows[:100] for cell in row.filled[:100]]
    if len(set(cells)) == len(cells) < 2 * sum(map(is_word, cells)):
        raise InputError(f"{table.rows[0].place}: this looks like none of the formats; to insist on one, give --format")


def _read_by_shape(table: Table) -> Coloring:
    rows = without_margin(table.rows)
    [(width, _)] = Counter(row.width for row in rows).most_common(1)
    if len(rows) == 1:
        is_edge = width == 3 and is_word(rows[0].cells[2])
        return edge_list.read(table) if is_edge else genome.read(table)
    if all(row.width == 1 for row in rows):
        return genome.read(table)
    if matrix.is_triangle(rows):
        return matrix.read(table)
    if width == 3 and len(rows) > 4:
        return edge_list.read(table)
    if width == 2 and len(rows) > 3:
        raise InputError(f"{rows[0].place}: the table has two columns, but an edge list needs two ends and a colour")
    if 3 in (width, rows[0].width) and len(rows) <= 4:
        return _edges_or_matrix(table)
    if _is_wrapped_genome(rows):
        return genome.read(table)
    try:
        return matrix.read(table)
    except InputError as error:
        if abs(len(rows) - max(row.width for row in rows)) <= 1:
            raise
        advice = "An edge list needs three columns or a header such as u,v,color; a genome may need --format genome"
        raise InputError(f"{error}. {advice}") from None


def _edges_or_matrix(table: Table) -> Coloring:
    readings, errors = [], []
    for reader in edge_list.read, matrix.read:
        try:
            readings.append(reader(table))
        except InputError as error:
            errors.append(error)
    if not readings:
        raise InputError(f"neither an edge list ({errors[0]}) nor a matrix ({errors[1]})")
    if readings[0] != readings[-1]:
        raise InputError("two readings fit, an edge list and a matrix; give --format edges or --format matrix")
    return readings[0]


def _is_wrapped_genome(rows: list[Row]) -> bool:
    """Whether long lines of numbers are shaped like no matrix, not even one that was cut short."""
    widths = [row.width for row in rows]
    if widths[0] <= 4 or abs(len(rows) - max(widths)) <= 1 or widths[:2] == [widths[0], widths[0] - 1]:
        return False
    if not all(cell.isdigit() for row in rows for cell in row.cells[: row.width]):
        return False
    size = min(len(rows), min(widths[:-1]), 5)
    corner = [(u, v) for u, v in combinations(range(size), 2) if u < widths[v]]
    symmetric = all(rows[u].cells[v] == rows[v].cells[u] for u, v in corner)
    above, below = set(rows[0].filled), {rows[v].cells[u] for u, v in corner}
    return not symmetric and {rows[0].cells[0]} not in (above, below)  # a triangle is padded with its diagonal


def _without_brackets(text: str) -> tuple[str, bool]:
    """A list as Python, NumPy, Java or JSON prints it, as plain rows; and whether it was one flat list."""
    opening = _OPENING.search(text, endpos=10_000)
    if not opening or re.search(r"^[^\n ]*[,;\t][^ ]", text[: opening.start()], re.MULTILINE):  # a table has begun
        return text, False
    titles, listed = text[: opening.start()], text[opening.end() :].rstrip().removesuffix(";")
    listed = listed.removesuffix(")") if opening[0].endswith("(") else listed
    if re.search(r"[^\s\d.,e+\-\[\](){}]", listed) and not re.match(r"\s*\[\s*[\[(]", text):
        return text, False  # a name or a title that starts with a bracket
    opened = sum(map(listed.count, "[({"))
    if opened != sum(map(listed.count, "])}")):
        raise InputError(
            f"line {text.rstrip().count(chr(10)) + 1}: a bracket is never closed; the file may be cut short"
        )
    if opened > 1:  # each inner list is a row, however it is spread over lines
        listed = re.sub(r"[\[(]([^\[\]()]*)[\])] *,? *\n?", lambda row: " ".join(row[1].split()) + "\n", listed)
    return titles + listed.translate(str.maketrans("[](){},", " " * 7)), opened == 1
