"""Matrix Market, by SciPy. Each entry that is not 0 is an edge."""

import io

from scipy.io import mminfo, mmread
from scipy.sparse import coo_array

from kcolor.io.graphs.listing import TOO_MANY_VERTICES, ListedEdge, Listing
from kcolor.model.checks import MAX_HOST_N, InputError


def read(text: str) -> Listing:
    lines = [" ".join(line.split()) for line in text.strip().split("\n")]
    lines[0] = "%%" + lines[0].lstrip("%")  # some collections write one sign
    data = ("\n".join(lines) + "\n").encode()
    try:
        n, columns, entries, *_ = mminfo(io.BytesIO(data))
        _check_shape(n, columns, entries)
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
