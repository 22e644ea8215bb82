"""Loading and saving a colouring. The content decides how a file is read, and the suffix how one is written."""

import re
import warnings
from dataclasses import replace
from os import PathLike
from pathlib import Path

from kcolor.io import certificate, graphs
from kcolor.io.atomic import write_atomically
from kcolor.io.graphs import node_link
from kcolor.io.hosts import HostLike, as_host
from kcolor.io.json_text import parse_object
from kcolor.io.listing import check_declared, coloring_from
from kcolor.io.names import color_label, color_names, label, numerals, printable, quoted, similar_names, vertex_names
from kcolor.io.tables import edge_list, genome, matrix
from kcolor.io.tables.layouts import Reading, Request, read_coloring
from kcolor.io.text import ZIP_START, read_bytes, to_plain_text
from kcolor.model.checks import InputError, Note, check_choice
from kcolor.model.coloring import Coloring
from kcolor.model.indices import INDICES
from kcolor.model.problem import OWN, Edge, Host, Problem

FORMATS = ("json", "node-link", "graphml", "genome", "edges", "matrix", "labeled-matrix")
READ_FORMATS = (*FORMATS, "triangle", "labeled-rows", "labeled-columns")
SUFFIXES = {".json": "json", ".graphml": "graphml", ".csv": "edges", ".tsv": "edges", ".txt": "genome"}


def load(
    path: str | PathLike[str], *, format: str | None = None, index: str | None = None, host: HostLike = None
) -> Coloring:
    """Read a colouring, valid or not. `format`, one of `READ_FORMATS`, is needed only where several readings fit.

    `index` is the one to judge it by; without it, the one that the file names, or else "connected". A graph that is not
    complete needs a `host`, as for `solve`, or "own" for the edges that the file lists, unless the file names it.

    Raises `InputError`, naming the file, the place and the cause, if the file holds no such colouring. Warns with a
    `Note` if part of a table was taken for labels or left out.
    """
    if format is not None:
        check_choice("format", format, READ_FORMATS)
    if index is not None:
        check_choice("index", index, INDICES)
    is_own = isinstance(host, str) and host == OWN
    graph = None if host is None or is_own else as_host(host)
    incomplete = Problem(host=graph).host
    request = Request(format, incomplete, own_edges=is_own or incomplete is not None)
    try:
        data = read_bytes(Path(path))
        if data.startswith(ZIP_START):
            reading = _read_workbook(data, request)
        else:
            reading = _read_text(to_plain_text(data), request, Path(path).suffix.lower())
        coloring = reading.coloring.for_index(index or reading.coloring.problem.index)
        if graph:
            coloring = _on_host(coloring, graph)
    except InputError as error:
        raise InputError(printable(f"{path}: {error}")) from None
    slips = similar_names(coloring.vertex_names, "vertices") + similar_names(coloring.color_names, "colours")
    if reading.remarks or slips:
        noted = reading._replace(remarks=(*reading.remarks, *slips))
        warnings.warn(printable(f"{path}: read as {noted}"), Note, stacklevel=2)
    return coloring


def save(coloring: Coloring, path: str | PathLike[str], *, format: str | None = None) -> None:
    """Write a colouring in `format`, or else in the one its suffix stands for. A failure leaves the old file whole."""
    path = Path(path)
    format = format_of(path, format)
    try:
        text = _render(coloring, format, "\t" if path.suffix.lower() == ".tsv" else ",")
    except InputError as error:
        raise InputError(printable(f"cannot write {path}: {error}")) from None
    write_atomically(path, text)


def format_of(path: str | PathLike[str], format: str | None = None) -> str:
    """The format in which `save` would write. A suffix that it does not know is refused."""
    if format is not None:
        check_choice("format", format, FORMATS)
        return format
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise InputError(printable(f"cannot write {path}: its suffix must be one of {', '.join(SUFFIXES)}"))
    return SUFFIXES[suffix]


def _read_workbook(data: bytes, request: Request) -> Reading:
    from kcolor.io.tables import workbook  # openpyxl is slow to import

    def read(text: str) -> Reading:
        return _read_text(text, request, ".tsv")

    sheet = workbook.read_sheets(data, read, "colourings", key=lambda reading: reading.coloring)
    return sheet.content._replace(remarks=(*sheet.content.remarks, *sheet.remarks))


def _read_text(text: str, request: Request, suffix: str) -> Reading:
    coloring = _read_document(text, request, suffix)
    return Reading(coloring) if coloring else read_coloring(text, request)


def _read_document(text: str, request: Request, suffix: str) -> Coloring | None:
    """The colouring in JSON or in a standard format of graphs, or None if the text is a table."""
    format = request.format
    if format == "graphml":
        return coloring_from(graphs.read(graphs.GRAPHML, text), request.own_edges)
    if not format and (reader := graphs.reader_of(text)):
        return coloring_from(graphs.read(reader, text), request.own_edges)
    if format in (None, "node-link") and node_link.is_list_of_links(text):
        return coloring_from(node_link.read_list_of_links(text), request.own_edges)
    looks_like_json = re.match(r"\s*+\{(?!\s*[\d{])", text) or (suffix == ".json" and '":' in text[:10_000])
    if format in ("json", "node-link") or (not format and looks_like_json):
        return _read_json(text, request)
    return None


def _read_json(text: str, request: Request) -> Coloring:
    document = parse_object(text)
    has_links = "links" in document or "edges" in document
    is_certificate = not has_links or ("format" in document and "colors" in document)
    if request.format == "json" or (not request.format and is_certificate):
        return certificate.read(document)
    coloring = coloring_from(node_link.read(document), request.own_edges)
    check_declared(coloring, document, "the file")
    return coloring


def _on_host(coloring: Coloring, host: Host) -> Coloring:
    """The colouring with the host's numbering. It must colour exactly the host's edges, or for ψ_c a component's.

    Vertices are matched by name if the host has all the file's names, and otherwise in order.
    """
    problem, names = Problem(coloring.problem.index, host), vertex_names(coloring)
    host_names = host.vertex_names or numerals(host.n)
    by_name = set(names) <= set(host_names)
    may_be_part = by_name and problem.host is not None and coloring.n < host.n
    if coloring.n != host.n and not may_be_part:
        raise InputError(f"the colouring has {coloring.n} vertices, but {problem.graph_name(host.n)} has {host.n}")

    number = [host_names.index(name) for name in names] if by_name else range(host.n)
    color_of = {(min(number[u], number[v]), max(number[u], number[v])): color for u, v, color in coloring.edges()}
    problem = next((part for part in problem.parts() if set(part.edges(host.n)) == color_of.keys()), problem)
    _check_same_edges(set(color_of), problem, host_names if by_name else names)
    return replace(
        coloring,
        n=host.n,
        colors=tuple(color_of[edge] for edge in problem.edges(host.n)),
        problem=problem,
        vertex_names=host.vertex_names if by_name else coloring.vertex_names,
    )


def _check_same_edges(colored: set[Edge], problem: Problem, names: tuple[str, ...]) -> None:
    differences = colored ^ set(problem.edges(len(names)))
    if not differences:
        return
    u, v = min(differences)
    graph = problem.graph_name(len(names))
    cause = f"is no edge of {graph}" if (u, v) in colored else f"is an edge of {graph}, but has no colour"
    advice = "if the file's own edges are meant, give --host own"
    raise InputError(f"({quoted(names[u])}, {quoted(names[v])}) {cause}; {advice}")


def _render(coloring: Coloring, format: str, delimiter: str) -> str:
    if format == "json":
        return certificate.to_json(coloring)
    coloring = _with_tidy_names(coloring, is_table=format not in ("graphml", "node-link"))
    if format == "graphml":
        from kcolor.io.graphs import graphml

        return graphml.write(coloring)
    if format == "node-link":
        return node_link.write(coloring)
    if format == "genome":
        return genome.write(coloring)
    if format == "edges":
        return edge_list.write(coloring, delimiter)
    return matrix.write(coloring, delimiter)


def _with_tidy_names(coloring: Coloring, is_table: bool) -> Coloring:
    """Outside a certificate a vertex or colour is known only by its name, so names must still differ when read back."""
    vertices = tuple(label(name, "a name", "vertex_names") for name in vertex_names(coloring))
    if not is_table and len(set(vertices)) < coloring.n:  # a list of nodes keeps `1` and `01` apart
        vertices = vertex_names(coloring)
    colors = tuple(color_label(name, "color_names") for name in color_names(coloring))
    return replace(coloring, vertex_names=vertices, color_names=colors)
