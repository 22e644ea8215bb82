"""An edge-colouring as a plain value."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from kcolor.model.checks import MAX_FILE_N, InputError, check_choice, check_int
from kcolor.model.graphs import from_graph, to_graph
from kcolor.model.indices import CONNECTED
from kcolor.model.problem import DEFAULT, OWN, Edge, Host, Problem


@dataclass(frozen=True)
class Coloring:
    """A colour in 0..k−1 for each edge of K_n, in the order (0,1), (0,2), …, (n−2,n−1), or of another host.

    Every colour is used. Whether the colouring is valid for its problem is for `verify` to say. The names are those
    that a file gave its vertices and colours; they and the provenance take no part in comparisons.
    """

    n: int
    colors: tuple[int, ...]
    problem: Problem = field(default=DEFAULT, kw_only=True)
    provenance: Mapping[str, Any] = field(default_factory=dict, compare=False, kw_only=True)
    vertex_names: tuple[str, ...] | None = field(default=None, compare=False, kw_only=True)
    color_names: tuple[str, ...] | None = field(default=None, compare=False, kw_only=True)

    def __post_init__(self) -> None:
        check_int("n", self.n, 2, MAX_FILE_N)
        object.__setattr__(self, "n", int(self.n))
        try:
            object.__setattr__(self, "colors", tuple(map(operator.index, self.colors)))
        except TypeError:
            raise InputError("colors must be a sequence of whole numbers") from None
        if not isinstance(self.problem, Problem):
            raise InputError(f"problem must be a Problem, such as Problem('achromatic'), got {self.problem!r}")
        if (host := self.problem.host) and host.n != self.n:
            raise InputError(f"n is {self.n}, but the host has {host.n} vertices")
        if len(self.colors) != (edges := self.problem.edge_count(self.n)):
            raise InputError(
                f"{self.problem.graph_name(self.n)} has {edges} edges, but colors lists {len(self.colors)}"
            )
        if min(self.colors) != 0 or len(set(self.colors)) != self.k:
            raise InputError("colors must use each of 0..k-1; Coloring.from_labels renumbers them")
        for key, names, count in ("vertex_names", self.vertex_names, self.n), ("color_names", self.color_names, self.k):
            if names is not None and not len(names) == len(set(names)) == count:
                raise InputError(f"{key} must list {count} different names")

    @classmethod
    def from_labels(cls, n: int, labels: Iterable[int], *, problem: Problem = DEFAULT) -> "Coloring":
        """The colouring whose classes are given by any integers, renumbered in rising order."""
        listed = list(labels)
        number = {label: color for color, label in enumerate(sorted(set(listed)))}
        return cls(n, tuple(number[label] for label in listed), problem=problem)

    @classmethod
    def from_networkx(cls, graph: Any, *, index: str = CONNECTED, host: str | None = None) -> "Coloring":
        """The colouring of a complete networkx graph by its edges' attribute `color`, with the graph's names.

        Nodes that are numbers are taken in rising order, and others in the graph's order. With `host="own"` the
        graph need not be complete.
        """
        check_choice("host", host, (None, OWN))
        n, edges, colors, vertex_names, color_names = from_graph(graph, may_lack_edges=host == OWN)
        problem = Problem(index, Host(n, edges) if 2 * len(edges) < n * (n - 1) or not edges else None)
        return cls(n, colors, problem=problem, vertex_names=vertex_names, color_names=color_names)

    def to_networkx(self) -> Any:
        """The host as a `networkx.Graph` whose edges have the attribute `color`. Nodes and colours keep their names."""
        return to_graph(self.n, self.problem.edges(self.n), self.colors, self.vertex_names, self.color_names)

    def for_index(self, index: str) -> "Coloring":
        """The same colours, to be judged by another index."""
        return self if index == self.problem.index else replace(self, problem=replace(self.problem, index=index))

    @cached_property
    def k(self) -> int:
        """The number of colours."""
        return max(self.colors) + 1

    def edges(self) -> Iterator[tuple[int, int, int]]:
        """Each edge as (u, v, colour), with u < v."""
        for (u, v), color in zip(self.problem.edges(self.n), self.colors, strict=True):
            yield u, v, color

    def classes(self) -> list[list[Edge]]:
        """The edges of each colour."""
        classes: list[list[Edge]] = [[] for _ in range(self.k)]
        for u, v, color in self.edges():
            classes[color].append((u, v))
        return classes
