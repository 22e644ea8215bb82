"""graph6 and sparse6, which hold a graph in each line. networkx reads them."""

import re
from collections.abc import Iterable, Iterator
from math import comb
from typing import NamedTuple

from kcolor.io.listing import TOO_MANY_VERTICES
from kcolor.model.checks import InputError
from kcolor.model.problem import Edge, Host

_HEADER = re.compile(r">>(?:graph|sparse|digraph)6<<")
_CODE = re.compile(r"(?P<mark>[:&;]?)(?P<body>[?-~]+)")
_COMMENTS = ("#", ">A ", ">Z ")  # nauty's programs write the last two before and after their graphs
_LARGEST_SIZE = "~?@?"  # n = 64
SAMPLE_LINES = 10  # that `is_graph6` needs


class Line(NamedTuple):
    number: int
    code: str

    @property
    def format(self) -> str:
        return "sparse6" if self.code.startswith(":") else "graph6"


def graph_lines(lines: Iterable[str]) -> Iterator[Line]:
    """The lines that should each hold a graph."""
    for number, line in enumerate(lines, 1):
        code = _HEADER.sub("", line).strip()
        if code and not code.startswith(_COMMENTS):
            yield Line(number, code)


def is_graph6(sample: list[Line]) -> bool:
    """Whether a text that begins with these lines is meant to be graph6 or sparse6, though some line may be bad.

    Most words have only the letters of graph6, so their lengths must fit too.
    """
    codes = sum(_CODE.fullmatch(line.code) is not None for line in sample)
    if 2 * codes == len(sample) > 0:
        return is_whole_code(sample[0].code)
    return 2 * codes > len(sample) and any(is_whole_code(line.code) for line in sample)


def has_only_its_letters(sample: list[Line]) -> bool:
    return bool(sample) and all(_CODE.fullmatch(line.code) for line in sample)


def is_whole_code(code: str) -> bool:
    """Whether this is sparse6, or graph6 of the length that its first letter demands."""
    if not (found := _CODE.fullmatch(code)):
        return False
    if found["mark"] or code.startswith("~"):
        return True
    n = ord(code[0]) - 63
    return len(code) - 1 == (comb(n, 2) + 5) // 6


def decode(code: str) -> tuple[int, tuple[Edge, ...]]:
    """The number of vertices, and the edges."""
    import networkx as nx

    if not (found := _CODE.fullmatch(_HEADER.sub("", code))):
        raise InputError("this is neither graph6 nor sparse6")
    if found["mark"] == "&":
        raise InputError("the graph is directed, and a host must be a simple graph")
    if found["mark"] == ";":
        raise InputError("incremental sparse6 is not read; nauty's `copyg -g` turns it into graph6")
    if found["body"][:4] > _LARGEST_SIZE:
        raise InputError(TOO_MANY_VERTICES)
    parse = nx.from_sparse6_bytes if found["mark"] else nx.from_graph6_bytes
    try:
        graph = parse(found[0].encode())
    except (nx.NetworkXError, ValueError, IndexError):
        raise InputError("this is neither graph6 nor sparse6; the file may be cut short") from None
    return len(graph), tuple(graph.edges())


def encode(host: Host) -> str:
    """The graph6 of a host. It is written here so that a stored run need not load networkx."""
    edges = set(host.edges)
    bits = "".join("1" if (u, v) in edges else "0" for v in range(host.n) for u in range(v))
    size = [host.n] if host.n < 63 else [63, 0, host.n >> 6, host.n & 63]
    sixes = [int(bits[start : start + 6].ljust(6, "0"), 2) for start in range(0, len(bits), 6)]
    return "".join(chr(63 + six) for six in size + sixes)
