"""An n × n matrix: whole or one triangle, with or without its diagonal and labels."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import NamedTuple

from kcolor.io.listing import ListedEdge, Listing
from kcolor.io.names import color_names, counts_up, in_order, numerals, quoted, vertex_names
from kcolor.io.tables.headings import Body, apply_to_host
from kcolor.io.tables.rows import SPACE, Row, check_name, from_cell, is_blank, is_word, to_cell, to_text
from kcolor.io.tables.totals import is_caption, may_have_totals, without_total_column
from kcolor.model.checks import MAX_FILE_N, InputError
from kcolor.model.coloring import Coloring

_UNLABELED = {"matrix": "a diagonal and no labels", "triangle": "a triangle without a diagonal or labels"}
_LABELS = {
    "labeled-matrix": "the first row and column as labels",
    "labeled-columns": "the first row as labels",
    "labeled-rows": "the first column as labels",
}


class _Matrix(NamedTuple):
    """The entries of a table, and the names of its vertices if it has labels. `format` is the flag that picks it."""

    format: str
    entries: list[Row]
    names: list[str]
    is_marked: bool = False  # a corner that is missing, or is unlike the diagonal, sets the labels apart

    @property
    def values(self) -> set[str]:
        return {cell for row in self.entries for cell in row.cells}


def read_colored(body: Body, format: str | None, *, own_edges: bool) -> Listing:
    """The coloured edges. What fills the diagonal is no colour, unless it is a number that fills no whole triangle."""
    matrix = _labeled(body, format)
    rows = _square(matrix, format)
    if not format:
        _check_no_other_reading(matrix, len(rows), body, own_edges)
    listing, filler = _vertices(matrix, len(rows), "a matrix"), _filler(rows, matrix.names)
    cells = [row.cells for row in rows]
    has_other_zeros = sum(row.count("0") for row in cells) > len(cells)
    is_zero_no_edge = own_edges and filler == "0" and has_other_zeros and not any(map(is_blank, set().union(*cells)))
    if is_zero_no_edge:
        body.remarks.append("0 as no edge")
    above = list(combinations(range(len(cells)), 2))
    below = [(v, u) for u, v in above]
    upper, lower = ([cells[u][v] for u, v in triangle] for triangle in (above, below))
    is_upper_empty, is_lower_empty = (all(is_blank(c) or c == filler for c in set(half)) for half in (upper, lower))
    if upper == lower or (is_lower_empty and not all(map(is_blank, set(upper)))):
        places = above
    else:
        places = below if is_upper_empty else above + below
    for u, v in places:
        if not is_blank(cells[u][v]) and (cells[u][v] != filler or (filler.isdigit() and not is_zero_no_edge)):
            listing.edges.append(_edge(listing, rows, u, v)._replace(color=from_cell(cells[u][v])))
    return listing


def is_host_matrix(body: Body) -> bool:
    """Whether three or more columns hold only 0 and 1 within their labels, or are a square with an empty diagonal."""
    rows = _completed_square(body) or _without_notes(body.rows)
    if len(rows) < 2 or max(row.width for row in rows) < 3:
        return False
    is_square = all(row.width <= len(rows) <= len(row.cells) for row in rows)
    if is_square and all(_is_zero(row.cells[vertex]) for vertex, row in enumerate(rows)):
        return True
    return all(cell == "1" or _is_zero(cell) for row in rows[1:] for cell in row.cells[1:])


def read_host(body: Body) -> Listing:
    """An edge for each 1. One triangle may be 0 throughout."""
    matrix = _labeled(body, "matrix", is_host=True)
    rows = _whole(matrix.entries, len(matrix.names), ". An edge list like it needs a header")
    listing, ones = _vertices(matrix, len(rows), "a 0/1 matrix"), []
    for name in matrix.names:
        check_name(name, "the labels")
    for u, row in enumerate(rows):
        for v, cell in enumerate(row.cells):
            if cell == "1":
                ones.append((u, v))
            elif not _is_zero(cell):
                cause = f"the entry {quoted(cell)} may be a weight or count edges"
                raise InputError(f"{row.place}: {cause}; a host's matrix holds only 0 and 1")
    is_directed = len({u < v for u, v in ones}) > 1
    listing.edges = [_edge(listing, rows, u, v)._replace(is_directed=is_directed) for u, v in ones]
    apply_to_host(listing, [], body.headings(), body.stated_n)
    if len(listing.vertices) != len(rows):
        stated = f"{listing.vertices[0].place} declares {len(listing.vertices)} vertices"
        raise InputError(f"{stated}, but the matrix has {len(rows)} rows")
    return listing


def write(coloring: Coloring, delimiter: str) -> str:
    vertices, colors = list(map(to_cell, vertex_names(coloring))), list(map(to_cell, color_names(coloring)))
    grid = [[""] * coloring.n for _ in vertices]
    for u, v, color in coloring.edges():
        grid[u][v] = grid[v][u] = colors[color]
    rows = [[name, *row] for name, row in zip(vertices, grid, strict=True)]
    return to_text([["vertex", *vertices], *rows], delimiter)


def _labeled(body: Body, format: str | None, *, is_host: bool = False) -> _Matrix:
    """The table with its labels set apart. A remark says which they are."""
    if max(len(body.rows), body.rows[0].width) > MAX_FILE_N + 10:
        raise InputError(f"the matrix is larger than the limit of n = {MAX_FILE_N}")
    if square := _completed_square(body):
        return _Matrix("matrix", square, [])
    given = _with_heading(body)
    if (headed := _without_notes(given)) is not given:
        body.remarks.append(f"the column {quoted(given[0].filled[-1])} left out")
    rows = without_total_column(headed, body)
    plain, labelings = _Matrix("matrix", rows, []), list(_labelings(rows, insist=format in _LABELS))
    if format in _LABELS:
        chosen = next((matrix for matrix in labelings if matrix.format == format), None)
        if not chosen:
            raise InputError(f"{rows[0].place}: with {_LABELS[format]}, each vertex must be listed once, in one order")
    elif format == "triangle":
        chosen = plain
    else:
        if is_host:  # 2 is no entry of its matrix
            sure = (matrix for matrix in labelings if _is_sure(matrix) or ("2" in matrix.names and matrix.names[2:]))
        else:  # the caption of totals stands in a row of labels
            sure = (matrix for matrix in labelings if _is_sure(matrix) or rows is not headed)
        chosen = next(sure, None) or _by_shape(plain, labelings, body, is_settled=format is not None)
    if chosen.names and rows[0].cells[0] != "vertex":
        body.remarks.append(_LABELS[chosen.format])
    return chosen


def _with_heading(body: Body) -> list[Row]:
    """The rows, below the last title if that is a row of labels. Between spaces, these must be in order."""
    if not body.titles or body.stated_n or len(names := body.titles[-1].filled) < 3:
        return body.rows
    lowered = [name.lower() for name in names]
    if body.table.delimiter == SPACE and (lowered != in_order(lowered) or len(names) - len(body.rows) not in (0, 1)):
        return body.rows
    heading = body.titles.pop()
    margin = min(body.margin, heading.cells.index(names[0]))
    return [heading.after(margin), *(Row(row.line, [""] * (body.margin - margin) + row.cells) for row in body.rows)]


def _without_notes(rows: list[Row]) -> list[Row]:
    """The rows without a last column of words beside a labelled square of numbers."""
    n = len(rows)
    if rows[0].width != n + 1 or n < 3 or rows[0].cells[1:n] != [row.cells[0] for row in rows[1:]]:
        return rows
    notes = [cell for row in rows[1:] for cell in row.cells[n:] if cell]
    if not notes or not all(map(is_word, notes)) or any(is_word(cell) for row in rows[1:] for cell in row.cells[1:n]):
        return rows
    return [Row(row.line, row.cells[:n]) for row in rows]


def _labelings(rows: list[Row], *, insist: bool) -> Iterator[_Matrix]:
    """The matrix within the first row and column, within the row, and within the column, if those can be labels."""
    top, side = rows[0].cells[: rows[0].width], [row.cells[0] for row in rows]
    both = _within_both(top, rows[1:], insist) if len(top) > 1 and len(rows) > 1 else None
    if both and _are_labels(both.names, insist or both.is_marked):
        yield both
    if _are_labels(top, insist):
        yield _Matrix("labeled-columns", rows[1:], top)
    if _are_labels(side, insist):
        yield _Matrix("labeled-rows", [row.after(1) for row in rows], side)


def _within_both(header: list[str], rows: list[Row], insist: bool) -> _Matrix | None:
    """The matrix whose first row and column name the same vertices. A triangle may lack its empty row and column."""
    side, entries = [row.cells[0] for row in rows], [row.after(1) for row in rows]
    corner, *top = header
    if _same(header, side) and not _is_triangle(entries):  # R and pandas print no corner
        return _Matrix("labeled-matrix", entries, side, is_marked=True)
    is_triangle = len(side) > 1 and _is_triangle(entries) and all(row.width for row in entries)
    if _same(top, side):
        names = side
    elif is_triangle and (side == top[:-1] or side[1:] == top[:-1]):
        names, entries = side + top[-1:], [*entries, Row(entries[-1].line + 1, [])]
    elif is_triangle and (side == top[1:] or side[:-1] == top[1:]):
        names, entries = top[:1] + side, [Row(entries[0].line, []), *entries]
    elif len(top) == len(side) and counts_up(side) and all(map(is_word, top)) and not _is_triangle(entries):
        names = top  # and the rows are numbered
    else:
        return None
    diagonal = {cell for index, row in enumerate(entries) for cell in row.cells[index : index + 1]}
    is_marked = corner not in diagonal and (is_word(corner) or is_blank(corner))
    is_whole = len(names) == len(side) == len(top) and (corner in diagonal or not corner or is_word(names[0]))
    return _Matrix("labeled-matrix", entries, names, is_marked) if is_marked or is_whole or insist else None


def _check_labels_agree(rows: list[Row]) -> None:
    """Refuse a first row and column that look like labels and mostly agree, but list different vertices."""
    corner, *top = rows[0].cells[: rows[0].width]
    pairs = list(zip(top, rows[1:], strict=False))
    is_entry = any(corner in row.cells for row in rows[1:]) or not (is_word(corner) or is_blank(corner))
    if is_entry or 2 * len({row.cells[0] for row in rows[1:]}.intersection(top)) <= len(pairs):
        return
    for label, row in pairs:
        if label != row.cells[0]:
            raise InputError(f"{row.place}: the row is labelled {quoted(row.cells[0])}, but its column {quoted(label)}")
    if len(pairs) < len(top):
        raise InputError(f"{rows[0].place}: the column {quoted(top[len(pairs)])} has no row; the file may be cut short")


def _is_sure(matrix: _Matrix) -> bool:
    """Whether a corner marks the labels, or they are names around numbers, or numbers around names."""
    return matrix.is_marked or is_word(matrix.names[0]) != any(map(is_word, matrix.values))


def _by_shape(plain: _Matrix, labelings: list[_Matrix], body: Body, *, is_settled: bool) -> _Matrix:
    """The one labelling, or the lack of labels, with which the entries are a square or a triangle."""
    shaped = [matrix for matrix in labelings if len(matrix.names) > 2 and _has_shape(matrix)]  # any two cells fit K_2
    if not _has_shape(plain):
        if not shaped:
            _check_labels_agree(plain.entries)
        if len(shaped) < 2:
            return shaped[0] if shaped else plain
        raise _several(plain, [], shaped)
    rivals = [each for each in shaped if _stems(each.values).isdisjoint(_stems(each.names))]
    if rivals and rivals[0].format == "labeled-matrix" and not _is_triangle(plain.entries):
        if not _is_symmetric(plain):  # only the labels are mirrored
            return rivals[0]
        corner, second, *_ = plain.entries[0].cells
        if corner and not is_word(second) and not is_settled:  # so begins any matrix with colours numbered as they come
            body.remarks.append("its first row as colours (for labels, give --format labeled-matrix)")
            return plain
    if rivals and not is_settled:
        raise _several(plain, _unlabeled_formats(plain), rivals)
    return plain


def _stems(cells: Iterable[str]) -> set[str]:
    """The names without their digits, since `c1` and `c2` name things of one kind."""
    return {re.sub(r"\d+", "0", cell) for cell in cells if is_word(cell)}


def _unlabeled_formats(plain: _Matrix) -> list[str]:
    """`matrix` if the entries may have a diagonal, and `triangle` if they may lack one."""
    rows = plain.entries
    if not _is_triangle(rows):
        return ["matrix"]
    if len(slant := _slant(plain)) > 1 or len(rows) == 1:
        return ["triangle"]
    is_no_color = is_blank(min(slant)) or (not is_word(min(slant)) and all(map(is_word, plain.values - slant - {""})))
    return ["matrix"] if is_no_color and plain.values - slant - {""} else ["matrix", "triangle"]


def _several(plain: _Matrix, formats: list[str], labelings: list[_Matrix]) -> InputError:
    """The refusal of a table that has several readings, with the flag for each."""
    formats = formats + [matrix.format for matrix in labelings]
    choices = (f"for {(_UNLABELED | _LABELS)[format]}, give --format {format}" for format in formats)
    return InputError(f"{plain.entries[0].place}: several readings fit: {'; '.join(choices)}")


def _check_no_other_reading(matrix: _Matrix, n: int, body: Body, own_edges: bool) -> None:
    """Refuse a matrix whose entries may include labels, totals or a title, or may have lost an empty row."""
    entries, is_plain = matrix.entries, not matrix.names
    colors = {cell for cell in matrix.values if not is_blank(cell) and cell not in ("0", "-1")}
    if matrix.format == "labeled-matrix":
        has_room_for_totals = is_caption(matrix.names[-1]) and n > 3
    else:
        has_room_for_totals = _is_triangle(entries) or (is_plain and n > 3)
    if is_plain and len(set(map(is_word, colors))) > 1:
        cause = "the entries mix names and numbers, so the names may be a title or labels"
    elif has_room_for_totals and not body.stated_n and may_have_totals(entries):
        cause = "the last row or column adds up, so it may hold totals (then delete it)"
    elif is_plain and own_edges and (body.margin or (n > len(entries) and body.table.empty_lines)):
        cause = "an empty row or column may belong to the matrix (then add labels)"
    elif matrix.format == "labeled-rows" and not entries[0].width and _is_triangle(entries) and _slant(matrix) == {"0"}:
        cause = "this may be a title above a triangle with 0 on its diagonal (then put # before it)"
    else:
        return
    flag = "triangle" if is_plain and n > len(entries) else matrix.format
    raise InputError(f"{body.rows[0].place}: {cause}; to read every cell as it stands, give --format {flag}")


def _square(matrix: _Matrix, format: str | None) -> list[Row]:
    """The entries as n rows of n cells. A triangle without labels has a diagonal if that holds no value."""
    n, rows = len(matrix.names), [row for row in matrix.entries if row.width]
    fits_labels = not n or n == len(rows) + 1 or (n == len(rows) and rows[0].cells[0])
    if not _is_triangle(matrix.entries) or not fits_labels:
        if format == "triangle":
            raise InputError(f"{rows[0].place}: the rows must form a triangle without labels or a diagonal")
        advice = "" if n else ". An edge list like it needs a header, and a genome needs --format genome"
        return _whole(matrix.entries, n, advice)
    if n or len(rows) < len(matrix.entries):
        return _from_triangle(rows, with_diagonal=n == len(rows))
    formats = _unlabeled_formats(matrix)
    if len(formats) > 1 and not format:
        raise _several(matrix, formats, [])
    return _from_triangle(rows, with_diagonal=formats[0] == "matrix" and format != "triangle")


def _has_shape(matrix: _Matrix) -> bool:
    """Whether the entries are a square or a triangle, with one value on its diagonal."""
    try:
        _filler(_square(matrix, "matrix"), matrix.names)
    except InputError:
        return False
    return True


def _is_symmetric(matrix: _Matrix) -> bool:
    rows = [row.cells for row in _square(matrix, "matrix")]
    return all(rows[u][v] == rows[v][u] for u, v in combinations(range(len(rows)), 2))


def _slant(triangle: _Matrix) -> set[str]:
    """The values along a triangle's slanted side."""
    rows = [row.filled for row in triangle.entries if row.width]
    return {cells[0] if len(rows[0]) > 1 else cells[-1] for cells in rows}


def _completed_square(body: Body) -> list[Row] | None:
    """A triangle with the empty row and column that the file spells out to make it a square."""
    rows, empty_lines = body.rows, body.table.empty_lines
    first, last = rows[0], rows[-1]
    above, below = first.line - 1 in empty_lines, last.line + 1 in empty_lines
    if len(first.cells) + body.margin != len(rows) + 1:
        return None
    if below and body.margin == 1 and not any(any(row.cells[:index]) for index, row in enumerate(rows)):
        return [*(Row(row.line, ["", *row.cells]) for row in rows), Row(last.line + 1, [""] * (len(rows) + 1))]
    if above and not body.margin and all(row.width <= index for index, row in enumerate(rows, 1)):
        return [Row(first.line - 1, [""] * (len(rows) + 1)), *rows]
    return None


def _is_triangle(rows: list[Row]) -> bool:
    """Whether each row is one run of cells, one longer or shorter than the last. An empty row counts as the tip."""
    filled, lengths = [row for row in rows if row.width], [len(row.filled) for row in rows]
    rising = list(range(len(filled) + 1 - len(rows), len(filled) + 1))
    if not filled or rising not in (lengths, lengths[::-1]):
        return False
    return all(all(row.cells[row.width - len(row.filled) : row.width]) for row in filled)


def _from_triangle(rows: list[Row], *, with_diagonal: bool) -> list[Row]:
    n = len(rows) if with_diagonal else len(rows) + 1
    empty = [] if with_diagonal else [Row(rows[0].line, [""] * n)]
    if len(rows[0].filled) == len(rows):
        return [Row(row.line, ([""] * n + row.filled)[-n:]) for row in rows] + empty
    return empty + [Row(row.line, (row.filled + [""] * n)[:n]) for row in rows]


def _whole(rows: list[Row], labeled_n: int, advice: str) -> list[Row]:
    """The rows of a square matrix; `labeled_n` is 0 unless labels give n."""
    if not rows:
        raise InputError("the matrix has no entries")
    n = labeled_n or max(row.width for row in rows)
    if not labeled_n and n < len(rows) == len(rows[0].cells):  # its last columns are empty
        n = len(rows)
    for index, row in enumerate(rows):
        fewest = n - 1 if index == n - 1 else n  # the last row may end before its diagonal
        if row.width > n or len(row.cells) < fewest:
            hint = "; the file may be cut short" if row is rows[-1] and row.width < n else ""
            raise InputError(f"{row.place}: the row has {row.width} entries, but the matrix is {n} wide{hint}{advice}")
    if len(rows) != n:
        hint = "; the file may be cut short" if len(rows) < n else ""
        raise InputError(f"{rows[-1].place}: the matrix is {n} wide, but has {len(rows)} rows{hint}{advice}")
    return [Row(row.line, [*row.cells, ""][:n]) for row in rows]


def _vertices(matrix: _Matrix, n: int, format: str) -> Listing:
    listing = Listing(format)
    for name in matrix.names or numerals(n):
        listing.add_vertex(from_cell(name), "the labels")
    return listing


def _edge(listing: Listing, rows: list[Row], u: int, v: int) -> ListedEdge:
    return ListedEdge(listing.vertices[u].id, listing.vertices[v].id, f"{rows[u].place}, entry {v + 1}")


def _filler(rows: list[Row], names: list[str]) -> str:
    """The one value, such as 0 or nothing, that fills the diagonal. The last row may end before it."""
    cells = [from_cell(row.cells[vertex]) for vertex, row in enumerate(rows)]
    [(filler, _)] = Counter(cells).most_common(1)
    for vertex, cell in enumerate(cells):
        if cell != filler and (cell or vertex < len(rows) - 1):
            name = quoted(names[vertex] if names else str(vertex))
            cause = f"has a loop: its diagonal entry is {quoted(cell)}" if cell else "lacks its diagonal entry"
            raise InputError(f"{rows[vertex].place}: vertex {name} {cause}")
    return filler


def _are_labels(cells: list[str], any_will_do: bool) -> bool:
    """Whether the cells differ, and are names or count up from 0 or 1."""
    differ = len(set(cells)) == len(cells) > 1 and not any(map(is_blank, cells))
    return differ and (any_will_do or counts_up(cells) or all(map(is_word, cells)))


def _is_zero(cell: str) -> bool:
    return cell == "0" or is_blank(cell)


def _same(top: list[str], side: list[str]) -> bool:
    return [cell.casefold() for cell in top] == [cell.casefold() for cell in side]
