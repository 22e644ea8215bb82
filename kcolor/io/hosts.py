"""From what a user gives as `index` and `host` to a problem."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from kcolor.io import certificate, graphs
from kcolor.io.graphs import graph6, node_link
from kcolor.io.json_text import parse_object
from kcolor.io.listing import TOO_MANY_VERTICES, Listing, check_small, host_from
from kcolor.io.named_hosts import named_range
from kcolor.io.names import counted, printable, quoted, similar_names
from kcolor.io.tables.layouts import read_host
from kcolor.io.text import ZIP_START, read_bytes, to_plain_text
from kcolor.model.checks import MAX_HOST_N, InputError, Note
from kcolor.model.graphs import host_of
from kcolor.model.problem import OWN, Host, Problem

HostLike = Any  # a graph's name, a file, a networkx graph, or None for K_n
FAMILIES = "K9, K5,5, K2,2,2, Q5, C9, grid4x5 or petersen"
INLINE = "graph6:"
STANDARD_INPUT = "-"
_ONE_HOST = "this command takes one host; `kcolor bounds` and `kcolor records` take a family"


class _HostFile(NamedTuple):
    host: Host
    format: str
    remarks: tuple[str, ...] = ()


def problem_at(n: int | None, index: str, host: HostLike) -> tuple[int, Problem]:
    """The number of vertices and the problem. A host stands in place of n, and must agree with it if both are given."""
    if host is None:
        if n is None:
            raise InputError("give n, or a host")
        return n, Problem(index)
    graph = as_host(host)
    if n is not None and n != graph.n:
        raise InputError(f"the host has {graph.n} vertices, but n is {n!r}; leave n out")
    return graph.n, Problem(index, graph)


def as_host(host: HostLike) -> Host:
    """One graph. If it comes from a file, a `Note` says what was read."""
    if isinstance(host, Host):
        return host
    if not isinstance(host, str | PathLike):
        if not hasattr(host, "is_directed"):
            raise InputError(f"host must be a name such as K5,5, a file or a networkx graph, got {host!r:.60}")
        return host_of(host)
    if host == OWN:
        raise InputError("host=own is for reading a colouring whose file lists its edges; here, name that file as host")
    with naming_host(str(host)):
        if host == STANDARD_INPUT:
            raise InputError(f"standard input is read as a family, but {_ONE_HOST}")
        if isinstance(host, str) and (named := from_key(host)):
            return named
        path = existing_file(host)
        return host_in_file(read_bytes(path), path)


def existing_file(name: str | PathLike[str]) -> Path:
    path = Path(name).expanduser()
    if not path.exists():
        raise InputError(f"there is no such file, and no such family; the families are written {FAMILIES}")
    return path


def host_in_file(data: bytes, path: Path) -> Host:
    """The graph in a file's bytes, which decide how they are read. A `Note` says what was read."""
    host, format, remarks = _read_workbook(data) if data.startswith(ZIP_START) else _read_text(to_plain_text(data))
    note = f"read as {format}, {counted(host.n, 'vertex', 'vertices')} and {counted(len(host.edges), 'edge')}"
    if remarks := (*remarks, *similar_names(host.vertex_names, "vertices")):
        note += f", with {' and '.join(remarks)}"
    warnings.warn(printable(f"{path}: {note}"), Note, stacklevel=3)
    return replace(host, name=path.name)


@contextmanager
def naming_host(value: str) -> Iterator[None]:
    """Begin each error with the value of `host` that led to it."""
    try:
        yield
    except (OSError, ValueError, RuntimeError) as error:  # the last is for a home folder that cannot be found
        shown = quoted(value) if len(value) > 200 else value
        raise InputError(printable(f"host {shown}: {error}")) from None


def host_key(host: Host) -> str:
    """A value of `host` that gives the same graph anywhere: its name, or the graph itself in graph6."""
    return host.name if _has_own_name(host) else INLINE + graph6.encode(host)


def from_key(key: str) -> Host | None:
    """The graph of a `host_key`; None for any other text. It opens no file."""
    if key.startswith(INLINE):
        return Host(*graph6.decode(key.removeprefix(INLINE)))
    return _named_host(key)


def _named_host(name: str) -> Host | None:
    if (named := named_range(name)) is None:
        return None
    if named.count > 1:
        raise InputError(f"this is a family of {named.count} graphs, but {_ONE_HOST}")
    [graph] = named
    return graph.host()


def _has_own_name(host: Host) -> bool:
    """A file may be named like another graph."""
    try:
        return _named_host(host.name) == host
    except InputError:
        return False


def _read_workbook(data: bytes) -> _HostFile:
    from kcolor.io.tables import workbook  # openpyxl is slow to import

    name, found, remarks = workbook.read_sheets(data, _read_text, "graphs", key=lambda found: found.host)
    return _HostFile(found.host, f"{found.format} in sheet {name}", (*found.remarks, *remarks))


def _read_text(text: str) -> _HostFile:
    lines = list(islice(graph6.graph_lines(text.split("\n", 1000)[:1000]), graph6.SAMPLE_LINES))
    if graph6.is_graph6(lines):
        if len(lines) > 1:
            raise InputError(f"the file has several lines of graph6, but {_ONE_HOST}")
        return _HostFile(Host(*graph6.decode(lines[0].code)), lines[0].format)
    check_small(text, "a host")
    if re.match(r'\s*\{\s*"', text):
        return _read_json(text)
    if node_link.is_list_of_links(text):
        return _built(node_link.read_list_of_links(text))
    if reader := graphs.reader_of(text):
        return _built(graphs.read(reader, text))
    if graph6.has_only_its_letters(lines):
        raise InputError(f"line {lines[0].number}: if this is graph6, its length is wrong, or it is cut short")
    return _built(read_host(text))


def _built(listing: Listing) -> _HostFile:
    return _HostFile(host_from(listing), listing.format, tuple(listing.remarks))


def _read_json(text: str) -> _HostFile:
    document = parse_object(text)
    if "colors" in document:
        coloring = certificate.read(document)
        if coloring.n > MAX_HOST_N:
            raise InputError(f"{TOO_MANY_VERTICES}, and this one has {coloring.n}")
        edges = tuple(coloring.problem.edges(coloring.n))
        return _HostFile(Host(coloring.n, edges, vertex_names=coloring.vertex_names), "a certificate")
    if "links" not in document and "edges" not in document:
        raise InputError('the JSON has neither "links" nor "edges"')
    return _built(node_link.read(document))
