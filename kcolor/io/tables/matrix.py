"""An n × n matrix of colours: whole or one triangle, with or without its diagonal."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from operator import itemgetter

from kcolor.io.assemble import LabeledEdges
from kcolor.io.names import color_names, numerals, quoted, vertex_names
from kcolor.io.tables.cells import from_cell, is_blank, is_word, to_cell
from kcolor.io.tables.matrix_labels import OWN_CORNER, Split, splits
from kcolor.io.tables.reading import Attempt, Reading, remark_if
from kcolor.io.tables.table import Row, Table, margin, to_text
from kcolor.io.tables.totals import is_caption
from kcolor.model.checks import MAX_FILE_N, InputError
from kcolor.model.coloring import Coloring

_LABELS_WANTED = {
    "triangle": "the rows must form a triangle without labels or a diagonal",
    "labeled-matrix": "the first row and the first column must list the same vertices in one order",
    "labeled-columns": "the first row must list the vertices, by name or counting up from 0 or 1",
    "labeled-rows": "the first column must list the vertices, by name or counting up from 0 or 1",
}


def readings(table: Table, format: str | None) -> Iterator[Attempt]:
    """Every reading as a matrix, or those of one `format`. The likeliest error comes first."""
    if max(len(table.rows), table.rows[0].width) > MAX_FILE_N + 10:
        yield InputError(f"the matrix is larger than the limit of n = {MAX_FILE_N}")
        return
    wanted = format if format in _LABELS_WANTED else None
    failures: list[tuple[int, InputError]] = []  # each with its rank, which is lowest for the likeliest
    for split in splits(table, format):
        if isinstance(split, InputError):
            failures.append((0, split))
        elif wanted in (None, split.format) or (wanted == "triangle" and not split.names):
            has_doubtful_labels = split.format == "labeled-matrix" and not split.is_sure
            rank = 2 if has_doubtful_labels else 0
            try:
                squares = [square for square in _squares(split, table) if wanted in (None, square.format)]
            except InputError as error:  # a wrong shape says less than a wrong cell
                failures.append((rank + 1, error))
                continue
            attempts = [_reading(square, table.own_edges) for square in squares]
            yield from (attempt for attempt in attempts if isinstance(attempt, Reading))
            failures += [(rank, attempt) for attempt in attempts if isinstance(attempt, InputError)]
    yield from (error for _, error in sorted(failures, key=itemgetter(0)))
    if wanted:
        yield InputError(f"{table.rows[0].place}: {_LABELS_WANTED[wanted]}")


def write(coloring: Coloring, delimiter: str) -> str:
    vertices, colors = list(map(to_cell, vertex_names(coloring))), list(map(to_cell, color_names(coloring)))
    grid = [[""] * coloring.n for _ in vertices]
    for u, v, color in coloring.edges():
        grid[u][v] = grid[v][u] = colors[color]
    rows = [[name, *row] for name, row in zip(vertices, grid, strict=True)]
    return to_text([[OWN_CORNER, *vertices], *rows], delimiter)


def _squares(split: Split, table: Table) -> Iterator[Split]:
    """The split with its entries filled up to n rows of n cells, in each way that their shape allows."""
    rows, n = [row for row in split.entries if row.width], len(split.names)
    if not _is_triangle(rows, split.entries) or (n and n - len(rows) not in (0, 1)):
        yield split._replace(entries=_whole(split.entries, n))
    elif n:
        if n == len(rows) < len(split.entries):
            raise InputError(f"{split.entries[-1].place}: the matrix is {n} wide, but has {n + 1} rows")
        yield split._replace(entries=_from_triangle(rows, with_diagonal=n == len(rows)))
    else:
        yield from _unlabeled_triangles(split, rows, table)


def _unlabeled_triangles(split: Split, rows: list[Row], table: Table) -> Iterator[Split]:
    """A triangle may lack its diagonal. If its slanted side has one value throughout, that may be the diagonal too."""
    is_upper = len(rows[0].filled) > 1
    slant = {row.filled[0] if is_upper else row.filled[-1] for row in rows}
    is_even = len(slant) == 1 and len(rows) > 1
    may_have_diagonal = is_even and len(rows) == len(split.entries) and not _has_empty_diagonal(table, is_upper)
    is_indented = len(rows) > 2 and not rows[1].cells[0] and not margin(table.rows)
    is_square_with_zeros = may_have_diagonal and is_upper and slant == {"0"} and is_indented
    if may_have_diagonal:
        remarks = split.remarks + remark_if(is_square_with_zeros, "the 0s as its diagonal")
        yield split._replace(entries=_from_triangle(rows, with_diagonal=True), remarks=remarks)
    oddities = split.oddities + int(is_square_with_zeros)
    yield split._replace(entries=_from_triangle(rows, with_diagonal=False), format="triangle", oddities=oddities)


def _is_triangle(filled: list[Row], rows: list[Row]) -> bool:
    """Whether each row is one run of cells, one longer or shorter than the last. An empty row counts as the tip."""
    lengths = [len(row.filled) for row in rows]
    rising = list(range(len(filled) + 1 - len(rows), len(filled) + 1))
    if not filled or rising not in (lengths, lengths[::-1]):
        return False
    return all(all(row.cells[row.width - len(row.filled) : row.width]) for row in filled)


def _has_empty_diagonal(table: Table, is_upper: bool) -> bool:
    """Whether the file spells out the one empty row and column that make its triangle a square."""
    first, last = table.rows[0], table.rows[-1]
    above, below = first.line - 1 in table.empty_lines, last.line + 1 in table.empty_lines
    if is_upper:
        return below and not above and margin(table.rows) == 1
    return above and not margin(table.rows) and len(first.cells) == len(table.rows) + 1


def _from_triangle(rows: list[Row], *, with_diagonal: bool) -> list[Row]:
    n = len(rows) if with_diagonal else len(rows) + 1
    empty = [] if with_diagonal else [Row(rows[0].line, [""] * n)]
    if len(rows[0].filled) == len(rows):
        return [Row(row.line, ([""] * n + row.filled)[-n:]) for row in rows] + empty
    return empty + [Row(row.line, (row.filled + [""] * n)[:n]) for row in rows]


def _whole(rows: list[Row], labeled_n: int) -> list[Row]:
    """The rows of a square matrix; `labeled_n` is 0 unless labels give n."""
    n = labeled_n or max(row.width for row in rows)
    for index, row in enumerate(rows):
        fewest = n - 1 if index == n - 1 else n  # the last row may end before its diagonal
        if row.width > n or len(row.cells) < fewest:
            hint = "; the file may be cut short" if row is rows[-1] and row.width < n else ""
            raise InputError(f"{row.place}: the row has {row.width} entries, but the matrix is {n} wide{hint}")
    if len(rows) != n:
        hint = "; the file may be cut short" if len(rows) < n else ""
        raise InputError(f"{rows[-1].place}: the matrix is {n} wide, but has {len(rows)} rows{hint}")
    return [Row(row.line, [*row.cells, ""][:n]) for row in rows]


def _reading(square: Split, own_edges: bool) -> Attempt:
    rows, names = square.entries, square.names or numerals(len(square.entries))
    try:
        filler = _filler(rows, names)
        has_other_zeros = sum(row.cells.count("0") for row in rows) > len(rows)
        if own_edges and filler == "0" and has_other_zeros and _is_full(rows):
            rows = [Row(row.line, ["" if cell == "0" else cell for cell in row.cells]) for row in rows]
            filler = ""
            square = square._replace(remarks=(*square.remarks, "0 as no edge"))
        coloring, is_patchy = _coloring(rows, names, filler, own_edges)
    except InputError as error:
        return error
    colors = color_names(coloring)
    is_mixed = len({is_word(to_cell(color)) for color in colors}) > 1
    if is_mixed and not square.names and any(map(is_caption, colors)):
        return InputError(f"{rows[-1].place}: the totals do not add up")
    if is_mixed and square.format == "triangle" and _starts_with_title(rows):
        return InputError(f"{rows[0].place} is a title, and the rows below it are no matrix")
    has_gaps_in_diagonal = len({row.cells[vertex] for vertex, row in enumerate(rows)}) > 1
    has_labels_like_colors = not square.is_sure and not _stems(square.names).isdisjoint(_stems(colors))
    is_leftover_k2 = square.skipped > 0 and not square.names and coloring.n == 2
    oddities = is_mixed, is_patchy, has_gaps_in_diagonal, has_labels_like_colors, is_leftover_k2
    remarks = square.remarks + remark_if(is_mixed and not square.names, "both names and numbers as colours")
    return Reading(coloring, square.format, remarks, square.skipped, square.oddities + sum(oddities))


def _is_full(rows: list[Row]) -> bool:
    return not any(is_blank(cell) for row in rows for cell in row.cells)


def _starts_with_title(rows: list[Row]) -> bool:
    """Whether the first row is mostly words, and the others have none."""
    first, *others = (row for row in rows if row.width)
    return first.is_wordy and not any(is_word(cell) for row in others for cell in row.cells)


def _stems(labels: Sequence[str]) -> set[str]:
    """The names without their digits, since `c1` and `c2` name things of one kind."""
    return {re.sub(r"\d+", "0", label) for label in labels if is_word(label)}


def _filler(rows: list[Row], names: Sequence[str]) -> str:
    """The one value, such as 0 or nothing, that fills the diagonal."""
    cells = ["" if is_blank(row.cells[vertex]) else row.cells[vertex] for vertex, row in enumerate(rows)]
    counts = Counter(cells)
    filler = max(counts, key=lambda cell: (counts[cell], not cell or is_word(cell)))
    for cell, row, name in zip(cells, rows, names, strict=True):
        if cell not in (filler, ""):
            raise InputError(f"{row.place}: vertex {quoted(name)} has a loop: its diagonal entry is {quoted(cell)}")
    return filler


def _coloring(rows: list[Row], names: Sequence[str], filler: str, own_edges: bool) -> tuple[Coloring, bool]:
    """The colouring, and whether it is patchy: the two triangles differ, yet each gives some of the colours."""
    pairs = list(combinations(range(len(rows)), 2))
    above, below = [rows[u].cells[v] for u, v in pairs], [rows[v].cells[u] for u, v in pairs]
    is_patchy = False

    def is_empty(triangle: list[str]) -> bool:
        return all(cell == filler or is_blank(cell) for cell in set(triangle))

    if above == below or (is_empty(below) and (own_edges or not is_blank(above[0]))):
        places = pairs
    elif is_empty(above):
        places = [(v, u) for u, v in pairs]
    else:
        places = pairs + [(v, u) for u, v in pairs]
        is_patchy = True

    edges, vertices = LabeledEdges(), list(map(from_cell, names))
    for vertex in vertices:
        edges.declare_vertex(vertex, "the labels")
    for u, v in places:
        cell = rows[u].cells[v]
        if not is_blank(cell) and (cell != filler or filler.isdigit()):  # 0 is a colour as well as a filler
            edges.add(vertices[u], vertices[v], from_cell(cell), f"{rows[u].place}, entry {v + 1}")
    return edges.coloring(own_edges), is_patchy
