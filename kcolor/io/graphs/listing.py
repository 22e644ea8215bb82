"""A graph as its file lists it, before anything is asked of it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from kcolor.io.labels import label
from kcolor.io.names import quoted
from kcolor.io.tables.columns import COLOR_WORDS
from kcolor.model.checks import MAX_FILE_N, MAX_HOST_N, InputError

# Some libraries parse slowly, so their formats are held to the size of a host: a thousand for each edge of K_64.
MAX_HOST_CHARACTERS = 2**21
TOO_MANY_VERTICES = f"a host may have at most {MAX_HOST_N} vertices"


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

    `format` is the name that a message uses, and `remarks` say what was left out or may be a slip.
    """

    format: str
    vertices: list[ListedVertex] = field(default_factory=list)
    edges: list[ListedEdge] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    declared_edges: DeclaredCount | None = None
    remarks: list[str] = field(default_factory=list)

    def add_vertex(self, id: object, place: str) -> None:
        if len(self.vertices) == MAX_FILE_N:
            raise InputError(f"{place}: more vertices than the limit of n = {MAX_FILE_N}")
        self.vertices.append(ListedVertex(id, place))

    def declare_vertices(self, count: DeclaredCount) -> None:
        """Check a stated number of vertices. Where they are numbered from 1 or from 0, add those without an edge."""
        if count.value > MAX_HOST_N:
            raise InputError(f"{count.place} declares {count.value} vertices, but {TOO_MANY_VERTICES}")
        used = {label(end, "a vertex", edge.place) for edge in self.edges for end in (edge.source, edge.target)}
        for first in 1, 0:
            numbers = [str(number) for number in range(first, first + count.value)]
            if used.issubset(numbers):
                self.vertices = [ListedVertex(number, count.place) for number in numbers]
                return
        if len(used) != count.value:
            raise InputError(f"{count.place} declares {count.value} vertices, but the edges have {len(used)}")


class VertexNames:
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


def color_in(attributes: dict[str, Any]) -> object:
    """The value of an edge's attribute `color`, `colour` or `class`, in any case."""
    if "color" in attributes:
        return attributes["color"]
    lowered = {str(key).lower(): value for key, value in attributes.items()}
    return next((lowered[word] for word in COLOR_WORDS if word in lowered), None)


def check_host_size(text: str) -> None:
    if len(text) > MAX_HOST_CHARACTERS:
        limit = f"{MAX_HOST_CHARACTERS >> 20} MB"
        raise InputError(f"the file is larger than the limit of {limit} for this kind; {TOO_MANY_VERTICES}")


def _first_mentions(edges: Iterable[ListedEdge]) -> Iterator[ListedVertex]:
    seen = set()
    for edge in edges:
        for end in edge.source, edge.target:
            if not isinstance(end, str | int | float) or end not in seen:
                label(end, "a vertex", edge.place)
                seen.add(end)
                yield ListedVertex(end, edge.place)
