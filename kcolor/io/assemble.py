"""Building a colouring from what a reader found, and saying what is wrong when it is none."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from math import comb, isqrt
from typing import Any

from kcolor.io.labels import color_label, in_order, label
from kcolor.io.names import numerals, quoted
from kcolor.model.checks import MAX_FILE_N, InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Host, Problem


class LabeledEdges:
    """Collects coloured edges in any order. A `place` is where the file says it, such as `line 7`."""

    def __init__(self) -> None:
        self._first_seen: dict[str, str] = {}
        self._edges: dict[tuple[str, str], tuple[str, str]] = {}

    def declare_vertex(self, value: object, place: str) -> None:
        self.declare_name(label(value, "a vertex", place), place)

    def declare_name(self, vertex: str, place: str) -> None:
        if vertex in self._first_seen:
            raise InputError(f"{place}: vertex {quoted(vertex)} is listed twice")
        self._meet(vertex, place)

    def add(self, source: object, target: object, value: object, place: str) -> None:
        u, v = label(source, "a vertex", place), label(target, "a vertex", place)
        self._meet(u, place)
        self._meet(v, place)
        self.add_between(u, v, value, place)

    def add_between(self, u: str, v: str, value: object, place: str) -> None:
        """Add an edge between two names that are declared."""
        color = color_label(value, place)
        if u == v:
            raise InputError(f"{place}: {_edge(u, v)} is a loop, and K_n has none")
        earlier, earlier_place = self._edges.setdefault((u, v) if u < v else (v, u), (color, place))
        if earlier != color:
            raise InputError(
                f"{place}: {_edge(u, v)} has two colours: {quoted(color)} here and {quoted(earlier)} at {earlier_place}"
            )

    def coloring(self, own_edges: bool = False) -> Coloring:
        """With `own_edges`, the host is the graph of the edges listed. Otherwise none of K_n may be missing."""
        if not self._edges:
            raise InputError("the file lists no edges")
        vertices = in_order(self._first_seen)
        if own_edges and len(self._edges) < comb(len(vertices), 2):
            number = {vertex: index for index, vertex in enumerate(vertices)}
            color_of = {frozenset((number[u], number[v])): color for (u, v), (color, _) in self._edges.items()}
            host = Host(len(vertices), tuple((u, v) for u, v in color_of))
            coloring = from_color_labels([color_of[frozenset(edge)] for edge in host.edges], host)
            return replace(coloring, vertex_names=unless_numerals(vertices))
        colors = []
        for u, v in combinations(vertices, 2):
            if (found := self._edges.get((u, v) if u < v else (v, u))) is None:
                raise self._missing(u, v)
            colors.append(found[0])
        return replace(from_color_labels(colors), vertex_names=unless_numerals(vertices))

    def _meet(self, vertex: str, place: str) -> None:
        self._first_seen.setdefault(vertex, place)
        if len(self._first_seen) > MAX_FILE_N:
            raise InputError(f"{place}: more vertices than the limit of n = {MAX_FILE_N}")

    def _missing(self, u: str, v: str) -> InputError:
        n = len(self._first_seen)
        message = f"{_edge(u, v)} is missing: K_{n} has {comb(n, 2)} edges, and the file colours {len(self._edges)}"
        degrees = Counter(vertex for edge in self._edges for vertex in edge)
        strays = [vertex for vertex, degree in degrees.items() if degree == 1]  # as a mistyped name would be
        if n > 3 and len(strays) == 1:
            message += f"; vertex {quoted(strays[0])} ({self._first_seen[strays[0]]}) has only one edge"
        return InputError(f"{message}; if the file's own edges are meant, give --host own")


def order_of_genome(length: int) -> int:
    """The n with C(n,2) = `length`."""
    n = (1 + isqrt(1 + 8 * length)) // 2
    if length > comb(MAX_FILE_N, 2):
        raise InputError(f"{length:,} colours are more than the limit of n = {MAX_FILE_N} allows")
    if length == 0:
        raise InputError("the file lists no colours")
    if comb(n, 2) != length:
        raise InputError(
            f"the file lists {length} colours, which is C(n,2) for no n: "
            f"K_{n} has {comb(n, 2)} edges and K_{n + 1} has {comb(n + 1, 2)}"
        )
    return n


def from_color_labels(labels: Sequence[str], host: Host | None = None) -> Coloring:
    """The colouring whose edges, those of the host or of a complete graph, have these labels."""
    number = {name: color for color, name in enumerate(in_order(set(labels)))}
    colors = tuple(number[name] for name in labels)
    n = host.n if host else order_of_genome(len(labels))
    return Coloring(n, colors, problem=Problem(host=host), color_names=unless_numerals(list(number)))


def unless_numerals(names: Sequence[str]) -> tuple[str, ...] | None:
    return None if tuple(names) == numerals(len(names)) else tuple(names)


def check_declared(coloring: Coloring, declared: Mapping[str, Any], place: str) -> None:
    """Compare the colouring with the n and k that its file states, if it does."""
    for key, actual, things in ("n", coloring.n, "vertices"), ("k", coloring.k, "colours"):
        if key in declared and (stated := label(declared[key], key, place)) != str(actual):
            raise InputError(f"{place} declares {key} = {quoted(stated)}, but the colouring has {actual} {things}")


def _edge(u: str, v: str) -> str:
    return f"edge ({quoted(u)}, {quoted(v)})"
