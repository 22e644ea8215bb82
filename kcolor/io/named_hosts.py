"""The graphs that have a name, such as K5,5, and ranges of them, such as K2..6,2..7."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product
from math import prod

from kcolor.io.listing import TOO_MANY_VERTICES
from kcolor.model.checks import MAX_HOST_N, InputError
from kcolor.model.problem import Edge, Host

_SIZE = r"\d{1,9}(?:\.\.\d{1,9})?"
_NAME = re.compile(rf"k{_SIZE}(?:,{_SIZE})*|[qc]{_SIZE}|grid{_SIZE}x{_SIZE}|petersen", re.ASCII)


@dataclass(frozen=True)
class NamedGraph:
    kind: str  # K, Q, C, grid or petersen
    sizes: tuple[int, ...]

    def __post_init__(self) -> None:
        if self.n > MAX_HOST_N:
            raise InputError(TOO_MANY_VERTICES)
        if self.kind == "C" and self.n < 3:
            raise InputError("a cycle needs at least 3 vertices")

    @property
    def name(self) -> str:
        return self.kind + ("x" if self.kind == "grid" else ",").join(map(str, self.sizes))

    @property
    def n(self) -> int:
        if self.kind == "petersen":
            return 10
        if self.kind == "Q":
            return int(2 ** min(self.sizes[0], MAX_HOST_N))
        return prod(self.sizes) if self.kind == "grid" else sum(self.sizes)

    def edges(self) -> tuple[Edge, ...]:
        n, pairs = self.n, combinations(range(self.n), 2)
        if self.kind == "petersen":
            rim = [(vertex, (vertex + 1) % 5) for vertex in range(5)]
            spokes = [(vertex, vertex + 5) for vertex in range(5)]
            pentagram = [(vertex + 5, (vertex + 2) % 5 + 5) for vertex in range(5)]
            return (*rim, *spokes, *pentagram)
        if self.kind == "Q":
            return tuple((u, v) for u, v in pairs if (u ^ v).bit_count() == 1)
        if self.kind == "C":
            return tuple((u, v) for u, v in pairs if v - u in (1, n - 1))
        if self.kind == "grid":
            columns = self.sizes[1]
            return tuple((u, v) for u, v in pairs if v - u == columns or (v - u == 1 and v % columns > 0))
        if len(self.sizes) == 1:
            return tuple(pairs)
        part_of = [part for part, size in enumerate(self.sizes) for _ in range(size)]
        return tuple((u, v) for u, v in pairs if part_of[u] != part_of[v])

    def host(self) -> Host:
        return Host(self.n, self.edges(), self.name)


@dataclass(frozen=True)
class NamedRange:
    """The graphs of one kind for each choice of sizes. The last size changes fastest."""

    kind: str
    sizes: tuple[range, ...]

    @property
    def count(self) -> int:
        return prod(map(len, self.sizes))

    def __iter__(self) -> Iterator[NamedGraph]:
        return (NamedGraph(self.kind, sizes) for sizes in product(*self.sizes))


def named_range(text: str) -> NamedRange | None:
    """The graphs of a name, in which case, spaces and TeX's `_{}` make no difference; None for any other text."""
    name = re.sub(r"[\s_{}]", "", text.lower()).replace("×", "x")
    if not _NAME.fullmatch(name):
        return None
    kind = re.split(r"\d", name)[0]
    kind = kind.upper() if len(kind) == 1 else kind
    sizes = tuple(map(_sizes, re.findall(_SIZE, name)))
    for end in 0, -1:  # every graph between is within the limits if these are
        NamedGraph(kind, tuple(size[end] for size in sizes))
    if any(size[-1] > MAX_HOST_N for size in sizes):  # as in grid0x1..999
        raise InputError(TOO_MANY_VERTICES)
    return NamedRange(kind, sizes)


def _sizes(text: str) -> range:
    first, _, last = text.partition("..")
    sizes = range(int(first), int(last or first) + 1)
    if not sizes:
        raise InputError(f"the range {text} is empty; the smaller number comes first")
    return sizes
