"""The problem as a value: which index is asked of which graph."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import combinations, pairwise
from math import comb
from typing import Any

from kcolor.model.checks import MAX_HOST_N, InputError, check_int
from kcolor.model.indices import CONNECTED, Index, Shape, index_named

Edge = tuple[int, int]

OWN = "own"  # as a host: whatever edges a colouring's file lists


@dataclass(frozen=True)
class Host:
    """A simple graph on the vertices 0..n−1. Its edges are (u, v) with u < v, in rising order.

    `name` is that of a family, such as K5,5, or of a file. The names take no part in comparisons.
    """

    n: int
    edges: tuple[Edge, ...]
    name: str = field(default="", compare=False)
    vertex_names: tuple[str, ...] | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if not self.edges:
            raise InputError("the host has no edge, so there is nothing to colour")
        check_int("the number of a host's vertices", self.n, 2, MAX_HOST_N)
        try:
            ends = [(operator.index(u), operator.index(v)) for u, v in self.edges]
        except (TypeError, ValueError):
            raise InputError("a host's edges must be pairs of whole numbers") from None
        edges = sorted((min(edge), max(edge)) for edge in ends)
        for u, v in edges:
            if u < 0 or v >= self.n:
                raise InputError(f"the edge ({u}, {v}) has an end outside the vertices 0..{self.n - 1}")
            if u == v:
                raise InputError(f"the host has a loop at vertex {u}, and must be a simple graph")
        if twice := next((edge for edge, following in pairwise(edges) if edge == following), None):
            raise InputError(f"the host has the edge {twice} more than once, and must be a simple graph")
        object.__setattr__(self, "edges", tuple(edges))

    @cached_property
    def components(self) -> list["Host"]:
        """The components that have an edge. Each keeps all n vertices, and so their numbers."""
        parts = components(self.edges)
        if len(parts) == 1:
            return [self]
        name = f"a component of {self.name}" if self.name else ""
        return [replace(self, edges=tuple(e for e in self.edges if e[0] in part), name=name) for part in parts]


@dataclass(frozen=True)
class Problem:
    """Which colourings count.

    index: "pseudoachromatic" asks that every two classes share a vertex. "connected" also asks that each class be
        connected, and "achromatic" that edges which share an end differ. "arboricity" asks that each class be a forest,
        and that every two hold a cycle together.
    host: the graph whose edges are coloured; None for K_n.
    """

    index: str = CONNECTED
    host: Host | None = None

    def __post_init__(self) -> None:
        index_named(self.index)
        if self.host is not None and not isinstance(self.host, Host):
            raise InputError("a Problem's host comes from another problem; give host= to solve or load instead")
        if self.host and len(self.host.edges) == comb(self.host.n, 2):
            object.__setattr__(self, "host", None)

    @property
    def rules(self) -> Index:
        """What the index asks of a colouring."""
        return index_named(self.index)

    @property
    def is_default(self) -> bool:
        """Whether it is ψ_c of K_n."""
        return self.rules.is_default and self.host is None

    def edges(self, n: int) -> Sequence[Edge]:
        """The host's edges, in the order of a colouring's `colors`."""
        return self.host.edges if self.host else _complete_graph(n)

    def edge_count(self, n: int) -> int:
        return len(self.host.edges) if self.host else comb(n, 2)

    def parts(self) -> list["Problem"]:
        """The problems whose best colouring answers this one: for ψ_c one for each component, and else itself."""
        if self.host and self.rules.shape is Shape.CONNECTED:
            return [replace(self, host=component) for component in self.host.components]
        return [self]

    def graph_name(self, n: int) -> str:
        if self.host is None:
            return f"K_{n}"
        if self.host.name:
            return self.host.name
        edges = "1 edge" if len(self.host.edges) == 1 else f"{len(self.host.edges)} edges"
        return f"a graph with {n} vertices and {edges}"

    def differences(self) -> dict[str, str]:
        """What differs from the default, under the keys `index` and `host`."""
        keys = {} if self.rules.is_default else {"index": self.index}
        return keys | {"host": self.host.name or OWN} if self.host else keys

    def __str__(self) -> str:
        return " ".join(f"{key}={value}" for key, value in self.differences().items())

    def to_plain(self) -> dict[str, Any]:
        """As JSON values, which `from_plain` reads."""
        plain: dict[str, Any] = {"index": self.index}
        if host := self.host:
            plain["host"] = [host.n, host.edges, host.name, host.vertex_names]
        return plain

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any] | None) -> "Problem":
        if not plain or "host" not in plain:
            return cls(**plain or {})
        n, edges, name, vertex_names = plain["host"]
        return cls(plain["index"], Host(n, edges, str(name), vertex_names and tuple(map(str, vertex_names))))


DEFAULT = Problem()


def components(edges: Iterable[Edge]) -> list[list[int]]:
    """The vertex sets of the connected parts of some edges, each sorted."""
    part_of: dict[int, set[int]] = {}
    for u, v in edges:
        small, large = sorted((part_of.setdefault(u, {u}), part_of.setdefault(v, {v})), key=len)
        if small is not large:
            large |= small
            part_of.update(dict.fromkeys(small, large))
    return sorted(sorted(part) for part in {id(part): part for part in part_of.values()}.values())


@lru_cache(maxsize=8)
def _complete_graph(n: int) -> tuple[Edge, ...]:
    return tuple(combinations(range(n), 2))
