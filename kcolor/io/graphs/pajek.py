"""Pajek. networkx would read `*Edgeslist` as `*Edges`, lose a second section, and merge vertices that share a label."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from kcolor.io.listing import TOO_MANY_VERTICES, ListedEdge, Listing
from kcolor.io.names import is_integer, is_number, quoted, tidy
from kcolor.model.checks import MAX_HOST_N, InputError

_VERTEX_DATA = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")  # what else a project may hold


class _Line(NamedTuple):
    place: str
    words: list[str]


class _Section(NamedTuple):
    heading: _Line
    lines: list[_Line]

    @property
    def kind(self) -> str:
        return self.heading.words[0].lower()


def read(text: str) -> Listing:
    sections = list(_network_sections(_sections(text)))
    if not sections or sections[0].kind != "*vertices":
        raise InputError("a Pajek file must begin with *Vertices")
    names = _names(sections[0])
    listing = Listing("Pajek")
    for name in names.values():
        listing.add_vertex(name, sections[0].heading.place)
    for section in sections[1:]:
        for edge in _edges(section, sections[0].heading):
            source, target = (_name_of(end, names, edge.place) for end in (edge.source, edge.target))
            listing.edges.append(edge._replace(source=source, target=target))
    return listing


def _sections(text: str) -> list[_Section]:
    sections: list[_Section] = []
    for number, line in enumerate(text.split("\n"), 1):
        words = [word.strip('"') for word in re.findall(r'"[^"]*"|\S+', line)]
        if line.lstrip().startswith("*") and not line.lstrip().startswith("*/"):
            sections.append(_Section(_Line(f"line {number}", words), []))
        elif sections and words and not line.lstrip().startswith(("%", "#")):
            sections[-1].lines.append(_Line(f"line {number}", words))
    return sections


def _network_sections(sections: list[_Section]) -> Iterator[_Section]:
    """The sections but for a project's partitions and vectors, each of which has a `*Vertices` of its own."""
    previous = ""
    for section in sections:
        is_their_list = section.kind == "*vertices" and previous in _VERTEX_DATA
        if section.kind not in ("*network", *_VERTEX_DATA) and not is_their_list:
            yield section
        previous = section.kind


def _names(section: _Section) -> dict[str, str]:
    """The name of each vertex by its number: its label if the labels tell them apart, and else the number."""
    place, words = section.heading
    if len(words) < 2 or not is_integer(words[1]):
        raise InputError(f"{place}: *Vertices must be followed by their number")
    if int(words[1]) > MAX_HOST_N:
        raise InputError(f"{place}: {TOO_MANY_VERTICES}, and this one has {words[1]}")
    numbers = {str(number): str(number) for number in range(1, int(words[1]) + 1)}
    labels: dict[str, str] = {}
    for line in section.lines:
        if (number := _name_of(line.words[0], numbers, line.place)) in labels:
            raise InputError(f"{line.place}: vertex {number} is listed twice")
        labels[number] = tidy("".join(line.words[1:2]))
    are_distinct = len(set(filter(None, labels.values()))) == len(numbers)
    return labels if are_distinct else numbers


def _name_of(number: object, names: dict[str, str], place: str) -> str:
    if (key := tidy(str(number))) not in names:
        raise InputError(f"{place}: vertex {quoted(key)} is not among the {len(names)} that *Vertices declares")
    return names[key]


def _edges(section: _Section, vertices: _Line) -> Iterator[ListedEdge]:
    is_directed = section.kind.startswith("*arcs")
    if section.kind == "*matrix":
        yield from _matrix_edges(section, vertices)
    elif section.kind in ("*edgeslist", "*arcslist"):
        for place, (source, *targets) in section.lines:
            yield from (ListedEdge(source, target, place, is_directed=is_directed) for target in targets)
    elif section.kind in ("*edges", "*arcs"):
        for place, words in section.lines:
            if len(words) < 2:
                raise InputError(f"{place}: an edge needs two ends; the file may be cut short")
            yield ListedEdge(words[0], words[1], place, is_directed=is_directed)
    elif section.kind == "*vertices":
        raise InputError(f"{section.heading.place}: a second network begins; keep one")
    else:
        raise InputError(f"{section.heading.place}: the section {quoted(section.kind)} is not read")


def _matrix_edges(section: _Section, vertices: _Line) -> Iterator[ListedEdge]:
    """After `*Vertices n r`, the rows are the first r vertices, and the columns are the others."""
    n, *first_side = (int(word) for word in vertices.words[1:3] if is_integer(word))
    rows, skipped = (first_side[0], first_side[0]) if first_side else (n, 0)
    if len(section.lines) != rows:
        raise InputError(f"{section.heading.place}: the matrix has {len(section.lines)} rows, and needs {rows}")
    for row, (place, words) in enumerate(section.lines, 1):
        if len(words) != n - skipped or not all(map(is_number, words)):
            raise InputError(f"{place}: a row of the matrix must hold {n - skipped} numbers")
        for column, word in enumerate(words, skipped + 1):
            if float(word):
                yield ListedEdge(row, column, place, is_directed=not first_side)
