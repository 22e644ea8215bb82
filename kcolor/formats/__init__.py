"""Reading and writing colourings. The content decides how a file is read, and the suffix how one is written."""

import re
import warnings
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from kcolor.formats import certificate, edge_list, genome, matrix, node_link, tabular
from kcolor.formats.atomic import write_atomically
from kcolor.formats.certificate import to_json
from kcolor.formats.hosts import HostLike, as_host
from kcolor.formats.json_text import parse_object
from kcolor.formats.labels import color_label, label
from kcolor.formats.names import color_names, printable, quoted, some, vertex_names
from kcolor.formats.on_host import on_host
from kcolor.formats.text import ZIP_START, read_bytes, to_plain_text
from kcolor.model.checks import InputError, Note, check_choice
from kcolor.model.coloring import Coloring
from kcolor.model.problem import INDICES, OWN, Host, Problem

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
        coloring = on_host(coloring, graph) if graph else coloring
    except InputError as error:
        raise InputError(printable(f"{path}: {error}")) from None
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


def _read_workbook(data: bytes, wanted: _Wanted) -> tuple[Coloring, str]:
    """The colouring on which all sheets that hold one agree, and a note on how it was read."""
    from kcolor.formats import workbook  # openpyxl is slow to import

    sheets = {quoted(name): text for name, text in workbook.sheets(data).items()}
    found, errors = {}, []
    for name, text in sheets.items():
        try:
            found[name] = _read_text(text, wanted, ".tsv")
        except InputError as error:
            errors.append(f"sheet {name}: {error}")
    if not found:
        raise InputError("; ".join(errors[:3]) or "the workbook is empty")
    if len({coloring for coloring, _ in found.values()}) > 1:
        raise InputError(f"the sheets {some(found)} hold different colourings; save each as a file of its own")
    name, (coloring, note) = next(iter(found.items()))
    if errors:
        note = f"sheet {name} {note or 'read'}; left out {'; '.join(errors[:3])}"
    return coloring, note


def _read_text(text: str, wanted: _Wanted, suffix: str) -> tuple[Coloring, str]:
    """The colouring, and a note on how it was read if that is not plain."""
    if coloring := _read_document(text, wanted.format, wanted.own_edges, suffix):
        return coloring, ""
    if wanted.host and wanted.format in (None, "genome") and (coloring := genome.of_host(text, wanted.host)):
        return coloring, ""
    reading = tabular.read(text, wanted.format, wanted.own_edges)
    return reading.coloring, f"read as {reading}" if reading.remarks else ""


def _read_document(text: str, format: str | None, own_edges: bool, suffix: str) -> Coloring | None:
    """The colouring in JSON or XML, or None if the text is neither."""
    start = text.lstrip()[:200]
    if format == "graphml" or (not format and _is_xml(start, suffix)):
        from kcolor.formats import graphml  # the XML parser is slow to import

        return graphml.read(text, own_edges)
    if format in (None, "node-link") and re.match(r"\[\s*\{", start):  # the links alone, as pandas writes records
        return node_link.read(parse_object(f'{{"links": {text}}}'), own_edges)
    looks_like_json = re.match(r"\{(?!\s*\d)", start) or (suffix == ".json" and '":' in text[:10_000])
    if format in ("json", "node-link") or (not format and looks_like_json):
        document = parse_object(text)
        has_links = "links" in document or "edges" in document
        if format == "node-link" or (not format and has_links and not {"format", "colors"} <= document.keys()):
            return node_link.read(document, own_edges)
        return certificate.read(document)
    return None


def _is_xml(start: str, suffix: str) -> bool:
    """A table may start with a name such as `<b>`."""
    return start.startswith(("<?xml", "<graphml") if suffix in (".csv", ".tsv", ".txt") else "<")


def _render(coloring: Coloring, format: str, delimiter: str) -> str:
    if format == "json":
        return to_json(coloring)
    # The other formats know a vertex or colour only by its name, so the names must still differ when read back.
    coloring = replace(
        coloring,
        vertex_names=tuple(label(name, "a name", "vertex_names") for name in vertex_names(coloring)),
        color_names=tuple(color_label(name, "color_names") for name in color_names(coloring)),
    )
    if format == "graphml":
        from kcolor.formats import graphml

        return graphml.write(coloring)
    if format == "node-link":
        return node_link.write(coloring)
    if format == "genome":
        return genome.write(coloring)
    return (edge_list if format == "edges" else matrix).write(coloring, delimiter)
