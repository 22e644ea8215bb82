"""Matrix Market, by SciPy. Each entry that is not 0 is an edge."""

import io
import re

from scipy.io import mminfo, mmread
from scipy.sparse import coo_array

from kcolor.io.listing import TOO_MANY_VERTICES, ListedEdge, Listing
from kcolor.io.names import quoted
from kcolor.model.checks import MAX_HOST_N, InputError

_WHOLE = r"[+-]?\d+"
_REAL = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?"
_VALUES = {"pattern": [], "integer": [_WHOLE], "unsigned-integer": [_WHOLE], "complex": [_REAL, _REAL]}


def read(text: str) -> Listing:
    lines = [" ".join(line.split()) for line in text.strip().split("\n")]
    lines[0] = "%%" + lines[0].lstrip("%")  # some collections write one sign
    data = ("\n".join(lines) + "\n").encode()
    try:
        n, columns, entries, layout, field, symmetry = mminfo(io.BytesIO(data))
        _check_shape(n, columns, entries)
        if layout == "array" and symmetry != "general":
            entries = n * (n - 1) // 2 + (0 if symmetry == "skew-symmetric" else n)
        _check_entries(lines, entries, field, has_places=layout == "coordinate")
        matrix = coo_array(mmread(io.BytesIO(data)))
    except InputError:
        raise
    except (ValueError, OverflowError) as error:
        raise InputError(f"not valid Matrix Market ({error})") from None

    listing = Listing("Matrix Market")
    for vertex in range(1, n + 1):
        listing.add_vertex(vertex, "the size")
    matrix.eliminate_zeros()
    arcs = list(zip((matrix.row + 1).tolist(), (matrix.col + 1).tolist(), strict=True))
    is_triangle = len({u < v for u, v in arcs}) == 1
    for u, v in dict.fromkeys(arcs):  # SciPy mirrors a symmetric matrix, even one that lists both triangles
        listing.edges.append(ListedEdge(u, v, f"row {u}, column {v}", is_directed=not is_triangle))
    if (matrix.data != 1).any():
        listing.remarks.append("the values left out")
    return listing


def _check_shape(rows: int, columns: int, entries: int) -> None:
    if rows != columns:
        raise InputError(f"the matrix has {rows} rows and {columns} columns, but that of a graph is square")
    if rows > MAX_HOST_N:
        raise InputError(f"{TOO_MANY_VERTICES}, and this one has {rows}")
    if not 0 <= entries <= rows * columns:
        raise InputError(f"the file declares {entries} entries, for which a matrix of {rows} rows has no room")


def _check_entries(lines: list[str], count: int, field: str, *, has_places: bool) -> None:
    """Refuse what SciPy passes over: a value that it reads only in part, an entry given twice, and too few entries."""
    parts = ([r"\d+", r"\d+"] if has_places else []) + _VALUES.get(field, [_REAL])
    _, *entries = ((number, line) for number, line in enumerate(lines, 1) if line and not line.startswith("%"))
    first_line: dict[tuple[int, ...], int] = {}
    for number, line in entries:
        if not re.fullmatch(" ".join(parts), line):
            raise InputError(f"line {number}: {quoted(line)} is no entry of a matrix whose values are `{field}`")
        if has_places and (first := first_line.setdefault(tuple(map(int, line.split()[:2])), number)) != number:
            raise InputError(f"line {number}: the entry is also on line {first}, and a host must be a simple graph")
    if len(entries) != count:
        hint = "; the file may be cut short" if len(entries) < count else ""
        raise InputError(f"the matrix needs {count} entries, but the file lists {len(entries)}{hint}")
