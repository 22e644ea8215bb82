"""Reading and writing colourings. The content decides how a file is read, and the suffix how one is written."""

import re
import warnings
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from kcolor.io import certificate
from kcolor.io.assemble import check_declared
from kcolor.io.atomic import write_atomically
from kcolor.io.certificate import to_json
from kcolor.io.graphs import node_link
from kcolor.io.graphs.building import coloring_from
from kcolor.io.graphs.signatures import read_colored
from kcolor.io.hosts import HostLike, as_host
from kcolor.io.json_text import parse_object
from kcolor.io.labels import color_label, label, similar_names
from kcolor.io.names import color_names, printable, vertex_names
from kcolor.io.on_host import on_host
from kcolor.io.tables import colorings, edge_list, genome, matrix
from kcolor.io.text import ZIP_START, read_bytes, to_plain_text
from kcolor.model.checks import InputError, Note, check_choice
from kcolor.model.coloring import Coloring
from kcolor.model.indices import INDICES
from kcolor.model.problem import OWN, Host, Problem

__all__ = ["FORMATS", "READ_FORMATS", "SUFFIXES", "check_writable_format", "format_of", "load", "save", "to_json"]

FORMATS = ("json", "node-link", "graphml", "genome", "edges", "matrix", "labeled-matrix")
READ_FORMATS = (*FORMATS, "triangle", "labeled-rows", "labeled-columns")
SUFFIXES = {".json": "json", ".graphml": "graphml", ".csv": "edges", ".tsv": "edges", ".txt": "genome"}


class _Wanted(NamedTuple):
    """What the caller said of a file. `host` is None for a complete graph."""

    format: str | None
    is_own: bool
    host: Host | None

    @property
    def own_edges(self) -> bool:
        return self.is_own or self.host is not None


class _Found(NamedTuple):
    coloring: Coloring
    note: str = ""  # on how it was read, if that is not plain


def load(
    path: str | PathLike[str], *, format: str | None = None, index: str | None = None, host: HostLike = None
) -> Coloring:
    """Read a colouring, valid or not. `format`, one of `READ_FORMATS`, is needed only where two readings fit.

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
    wanted = _Wanted(format, is_own, Problem(host=graph).host)
    try:
        data = read_bytes(Path(path))
        if data.startswith(ZIP_START):
            coloring, note = _read_workbook(data, wanted)
        else:
            coloring, note = _read_text(to_plain_text(data), wanted, Path(path).suffix.lower())
        coloring = coloring.for_index(index or coloring.problem.index)
        if graph:
            coloring = on_host(coloring, graph)
    except InputError as error:
        raise InputError(printable(f"{path}: {error}")) from None
    if slips := similar_names(coloring.vertex_names, "vertices") + similar_names(coloring.color_names, "colours"):
        note = f"{note}; " if note else ""
        note += f"read with {' and '.join(slips)}"
    if note:
        warnings.warn(printable(f"{path}: {note}"), Note, stacklevel=2)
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
    """The format in which `save` would write."""
    if format is not None:
        check_choice("format", format, FORMATS)
        return format
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise InputError(printable(f"cannot write {path}: its suffix must be one of {', '.join(SUFFIXES)}"))
    return SUFFIXES[suffix]


def check_writable_format(path: str | PathLike[str]) -> None:
    """Refuse a file name whose suffix `save` does not know."""
    format_of(path)


def _read_workbook(data: bytes, wanted: _Wanted) -> _Found:
    from kcolor.io.tables import workbook  # openpyxl is slow to import

    def read(text: str) -> _Found:
        return _read_text(text, wanted, ".tsv")

    sheet = workbook.read_sheets(data, read, "colourings", key=lambda found: found.coloring)
    if not sheet.others:
        return sheet.content
    note = f"sheet {sheet.name} {sheet.content.note or 'read'}; left out {'; '.join(sheet.others)}"
    return _Found(sheet.content.coloring, note)


def _read_text(text: str, wanted: _Wanted, suffix: str) -> _Found:
    if coloring := _read_document(text, wanted, suffix):
        return _Found(coloring)
    if wanted.host and wanted.format in (None, "genome") and (coloring := genome.of_host(text, wanted.host)):
        return _Found(coloring)
    reading = colorings.read(text, wanted.format, wanted.own_edges)
    return _Found(reading.coloring, f"read as {reading}" if reading.remarks else "")


def _read_document(text: str, wanted: _Wanted, suffix: str) -> Coloring | None:
    """The colouring in JSON or in a format of graphs, or None if the text is a table."""
    format, start = wanted.format, text.lstrip()[:200]
    if not format and (listing := read_colored(text)):
        return coloring_from(listing, wanted.own_edges)
    if format == "graphml" or (not format and _is_xml(start, suffix)):
        from kcolor.io.graphs import graphml  # the XML parser is slow to import

        return coloring_from(graphml.read(text), wanted.own_edges)
    if format in (None, "node-link") and node_link.is_list_of_links(text):
        return coloring_from(node_link.read_list_of_links(text), wanted.own_edges)
    looks_like_json = re.match(r"\{(?!\s*\d)", start) or (suffix == ".json" and '":' in text[:10_000])
    if format in ("json", "node-link") or (not format and looks_like_json):
        return _read_json(text, wanted)
    return None


def _read_json(text: str, wanted: _Wanted) -> Coloring:
    document = parse_object(text)
    has_links = "links" in document or "edges" in document
    is_certificate = not has_links or ("format" in document and "colors" in document)
    if wanted.format == "json" or (not wanted.format and is_certificate):
        return certificate.read(document)
    coloring = coloring_from(node_link.read(document), wanted.own_edges)
    check_declared(coloring, document, "the file")
    return coloring


def _is_xml(start: str, suffix: str) -> bool:
    """A table may start with a name such as `<b>`."""
    return start.startswith(("<?xml", "<graphml") if suffix in (".csv", ".tsv", ".txt") else "<")


def _render(coloring: Coloring, format: str, delimiter: str) -> str:
    if format == "json":
        return to_json(coloring)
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
