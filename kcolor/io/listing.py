"""A graph as its file lists it, and the checks that make a host or a colouring of it. Every reader ends here."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from math import comb, isqrt
from typing import Any, NamedTuple

from kcolor.io.json_text import parse_object
from kcolor.io.names import color_label, in_order, label, quoted
from kcolor.model.checks import MAX_FILE_N, MAX_HOST_N, InputError
from kcolor.model.coloring import Coloring
from kcolor.model.graphs import unless_numerals
from kcolor.model.indices import INDICES
from kcolor.model.problem import OWN, Host, Problem

COLOR_WORDS = ("color", "colour", "class")
TOO_MANY_VERTICES = f"a host may have at most {MAX_HOST_N} vertices"
_MAX_SMALL_CHARACTERS = 2**21  # a thousand for each edge of K_64


class ListedVertex(NamedTuple):
    id: object
    place: str  # where the file says it, such as `line 7`


class ListedEdge(NamedTuple):
    source: object
    target: object
    place: str
    color: object = None
    is_directed: bool = False


class DeclaredCount(NamedTuple):
    value: int
    place: str


@dataclass
class Listing:
    """If there are `vertices`, every end of an edge must be among them.

    `format` is the name that a message uses, and `remarks` say what was taken for something other than edges.
    """

    format: str
    vertices: list[ListedVertex] = field(default_factory=list)
    edges: list[ListedEdge] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    declared_edges: DeclaredCount | None = None
    merges_repeats: bool = False  # as a strict graph in DOT does
    remarks: list[str] = field(default_factory=list)

    def add_vertex(self, id: object, place: str) -> None:
        if len(self.vertices) == MAX_FILE_N:
            raise InputError(f"{place}: more vertices than the limit of n = {MAX_FILE_N}")
        self.vertices.append(ListedVertex(id, place))

    def end_names(self) -> set[str]:
        return {label(end, "a vertex", edge.place) for edge in self.edges for end in (edge.source, edge.target)}

    def declare_vertices(self, count: DeclaredCount, *, must_be_numbered: bool = False) -> None:
        """Check a stated number of vertices. Where they are numbered from 1 or from 0, add those without an edge."""
        declares = f"{count.place} declares {count.value} vertices"
        if count.value > MAX_HOST_N:
            raise InputError(f"{declares}, but {TOO_MANY_VERTICES}")
        used = self.end_names() | {str(vertex.id) for vertex in self.vertices}
        for first in 1, 0:
            numbers = [str(number) for number in range(first, first + count.value)]
            if used.issubset(numbers):
                self.vertices = [ListedVertex(number, count.place) for number in numbers]
                return
        if must_be_numbered:
            first_name, *_, last_name = in_order(used) * 2
            raise InputError(f"{declares}, but the edges name those from {first_name} to {last_name}")
        if len(used) != count.value:
            raise InputError(f"{declares}, but the edges have {len(used)}")


class _VertexNames:
    """The name of each id in a listing.

    Other spellings of an id, such as `01` for `1`, mean the same vertex, unless the file lists both as vertices.
    """

    def __init__(self, listing: Listing) -> None:
        vertices = listing.vertices or list(_first_mentions(listing.edges))
        tidied = [label(vertex.id, "a vertex", vertex.place) for vertex in vertices]
        uses = Counter(tidied)
        self.vertices: dict[str, str] = {}  # the name, and its place
        for vertex, name in zip(vertices, tidied, strict=True):
            if uses[name] > 1 and isinstance(vertex.id, str):
                name = vertex.id
            if name in self.vertices and listing.vertices:
                raise InputError(f"{vertex.place}: vertex {quoted(name)} is listed twice")
            self.vertices.setdefault(name, vertex.place)

    def ends(self, edge: ListedEdge) -> tuple[str, str]:
        return self._name(edge.source, edge.place), self._name(edge.target, edge.place)

    def _name(self, id: object, place: str) -> str:
        if isinstance(id, str) and id in self.vertices:
            return id
        name = label(id, "a vertex", place)
        if name not in self.vertices:
            raise InputError(f"{place}: vertex {quoted(name)} is not among the file's nodes")
        return name


_ByEnds = dict[tuple[str, str], ListedEdge]


def host_from(listing: Listing) -> Host:
    """The simple graph. An edge that is given once in each direction is one edge."""
    names = _VertexNames(listing)
    if len(names.vertices) > MAX_HOST_N:
        raise InputError(f"{TOO_MANY_VERTICES}, and this one has {len(names.vertices)}")
    arcs = _arcs(listing, names)
    vertices = in_order(names.vertices)
    number = {name: vertex for vertex, name in enumerate(vertices)}
    edges = {(min(number[u], number[v]), max(number[u], number[v])) for u, v in arcs}
    declared = listing.declared_edges
    if declared and declared.value not in (len(edges), len(arcs)):
        hint = "; the file may be cut short" if declared.value > len(arcs) else ""
        raise InputError(f"{declared.place} declares {declared.value} edges, but the file lists {len(edges)}{hint}")
    _check_undirected(arcs)
    return Host(len(vertices), tuple(edges), vertex_names=unless_numerals(vertices))


def coloring_from(listing: Listing, own_edges: bool) -> Coloring:
    """The colouring. Its graph must be complete, unless `own_edges` is set or the file says otherwise."""
    attributes = listing.attributes
    has_index = attributes.get("index") in INDICES  # any other is another program's attribute of that name
    names = _VertexNames(listing)
    edges, vertices = _colored_edges(listing, names), in_order(names.vertices)
    host = None
    if len(edges) < comb(len(vertices), 2):
        if not own_edges and not (has_index and attributes.get("host") == OWN):
            raise _missing_edge(edges, names.vertices)
        number = {name: vertex for vertex, name in enumerate(vertices)}
        host = Host(len(vertices), tuple((number[u], number[v]) for u, v in edges))
    pairs = [(vertices[u], vertices[v]) for u, v in host.edges] if host else combinations(vertices, 2)
    coloring = from_color_labels([str(edges[min(pair), max(pair)].color) for pair in pairs], host)
    check_declared(coloring, attributes, "the graph")
    if has_index:
        coloring = coloring.for_index(attributes["index"])
    provenance = _provenance(attributes.get("provenance"))
    return replace(coloring, vertex_names=unless_numerals(vertices), provenance=provenance)


def from_color_labels(labels: Sequence[str], host: Host | None = None) -> Coloring:
    """The colouring whose edges, those of the host or of a complete graph, have these labels."""
    number = {name: color for color, name in enumerate(in_order(set(labels)))}
    colors = tuple(number[name] for name in labels)
    n = host.n if host else order_of_genome(len(labels))
    return Coloring(n, colors, problem=Problem(host=host), color_names=unless_numerals(list(number)))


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


def check_declared(coloring: Coloring, declared: Mapping[str, Any], place: str) -> None:
    """Compare the colouring with the n and k that its file states, if it does."""
    for key, actual, things in ("n", coloring.n, "vertices"), ("k", coloring.k, "colours"):
        if key in declared and (stated := label(declared[key], key, place)) != str(actual):
            raise InputError(f"{place} declares {key} = {quoted(stated)}, but the colouring has {actual} {things}")


def problem_attributes(problem: Problem) -> dict[str, str]:
    """What a graph file says of itself, so that it is read back without flags."""
    if problem.is_default:
        return {}
    if problem.host:
        return {"index": problem.index, "host": OWN}
    return {"index": problem.index}


def color_in(attributes: dict[str, Any]) -> object:
    """The value of an edge's attribute `color`, `colour` or `class`, in any case."""
    if "color" in attributes:
        return attributes["color"]
    lowered = {str(key).lower(): value for key, value in attributes.items()}
    return next((lowered[word] for word in COLOR_WORDS if word in lowered), None)


def check_small(text: str, kind: str) -> None:
    """Refuse a text that is too long for a host, or for one of the libraries that parse slowly."""
    if len(text) > _MAX_SMALL_CHARACTERS:
        raise InputError(f"the file is larger than the limit of {_MAX_SMALL_CHARACTERS >> 20} MB for {kind}")


def _first_mentions(edges: Iterable[ListedEdge]) -> Iterator[ListedVertex]:
    seen = set()
    for edge in edges:
        for end in edge.source, edge.target:
            if not isinstance(end, str | int | float) or end not in seen:
                label(end, "a vertex", edge.place)
                seen.add(end)
                if len(seen) > MAX_FILE_N:
                    raise InputError(f"{edge.place}: more vertices than the limit of n = {MAX_FILE_N}")
                yield ListedVertex(end, edge.place)


def _arcs(listing: Listing, names: _VertexNames) -> _ByEnds:
    arcs: _ByEnds = {}
    for edge in listing.edges:
        u, v = names.ends(edge)
        if u == v:
            raise InputError(f"{edge.place}: vertex {quoted(u)} has a loop, and a host must be a simple graph")
        if (u, v) in arcs and not listing.merges_repeats:
            raise InputError(
                f"{edge.place}: the edge ({quoted(u)}, {quoted(v)}) is also at {arcs[u, v].place}; "
                "a host must be a simple graph, with no multiple edges"
            )
        arcs[u, v] = edge
    return arcs


def _check_undirected(arcs: _ByEnds) -> None:
    for (u, v), edge in arcs.items():
        if edge.is_directed and (v, u) not in arcs:
            raise InputError(
                f"{edge.place}: the graph is directed: an edge goes from {quoted(u)} to {quoted(v)}, and none back; "
                "a host must be a simple graph"
            )


def _colored_edges(listing: Listing, names: _VertexNames) -> _ByEnds:
    """Each edge once, with its colour's label, by its ends in the order of the alphabet."""
    edges: _ByEnds = {}
    for edge in listing.edges:
        if edge.color is None:
            raise InputError(f'{edge.place}: the colour is missing: the edge has no attribute named "color"')
        u, v = names.ends(edge)
        if u == v:
            raise InputError(f"{edge.place}: {_edge(u, v)} is a loop, and K_n has none")
        color = color_label(edge.color, edge.place)
        first = edges.setdefault((u, v) if u < v else (v, u), ListedEdge(u, v, edge.place, color))
        if first.color != color:
            both = f"{quoted(color)} here and {quoted(str(first.color))} at {first.place}"
            raise InputError(f"{edge.place}: {_edge(u, v)} has two colours: {both}")
    if not edges:
        raise InputError("the file lists no edges")
    return edges


def _missing_edge(edges: _ByEnds, places: dict[str, str]) -> InputError:
    n = len(places)
    u, v = next(pair for pair in combinations(in_order(places), 2) if (min(pair), max(pair)) not in edges)
    message = f"{_edge(u, v)} is missing: K_{n} has {comb(n, 2)} edges, and the file colours {len(edges)}"
    degrees = Counter(vertex for edge in edges for vertex in edge)
    strays = [vertex for vertex, degree in degrees.items() if degree == 1]  # as a mistyped name would be
    if n > 3 and len(strays) == 1:
        message += f"; vertex {quoted(strays[0])} ({places[strays[0]]}) has only one edge"
    return InputError(f"{message}; if the file's own edges are meant, give --host own")


def _edge(u: str, v: str) -> str:
    return f"edge ({quoted(u)}, {quoted(v)})"


def _provenance(value: object) -> dict[str, object]:
    """Formats that have no nested values hold it as JSON text."""
    if value is None:
        return {}
    if isinstance(value, dict):
        return value
    try:
        return parse_object(str(value))
    except InputError:  # another program's attribute of that name
        return {"note": value}
