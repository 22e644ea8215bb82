"""Colourings and file texts that the tests of the formats share."""

from math import comb

from hypothesis import strategies as st

from kcolor import Coloring, load
from kcolor.io.names import color_names, vertex_names

K4 = Coloring(4, (0, 1, 2, 3, 3, 3))
K5 = Coloring(5, (0, 0, 1, 2, 3, 3, 4, 5, 4, 5))

AWKWARD_NAMES = (
    "</script><img src=x onerror=alert(1)>",
    "=1+1",
    "@SUM(A1)",
    "\\input{x} $a_b^c$ 100% #1 ~&",
    'a,b;"c"',
    "Zoë 图",
)


@st.composite
def colorings(draw, min_n=2, max_n=8):
    n = draw(st.integers(min_n, max_n))
    return Coloring.from_labels(n, draw(st.lists(st.integers(0, 11), min_size=comb(n, 2), max_size=comb(n, 2))))


def by_name(coloring):
    """What a file says, whatever the numbering: the name of each named edge's colour."""
    vertices, colors = vertex_names(coloring), color_names(coloring)
    return {frozenset((vertices[u], vertices[v])): colors[color] for u, v, color in coloring.edges()}


def read(folder, content, name="file.txt", format=None):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load(path, format=format)
