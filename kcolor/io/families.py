"""The hosts that one value of `--host` stands for, one at a time, so that a family of any size takes no memory."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO, NamedTuple

from kcolor.io.graphs import graph6
from kcolor.io.hosts import INLINE, STANDARD_INPUT, as_host, existing_file, host_in_file, naming_host
from kcolor.io.named_hosts import NamedRange, named_range
from kcolor.io.names import counted, printable
from kcolor.io.text import ZIP_START, read_rest, to_plain_text
from kcolor.model.checks import InputError, Note
from kcolor.model.problem import OWN, Host

_MAX_LINE_BYTES = 2**16  # K_64 takes some thousands in sparse6


class Edgeless(NamedTuple):
    """A graph of a family that has no edge, and so is no host."""

    n: int
    name: str


def hosts_in(value: str) -> Iterator[Host | Edgeless]:
    """Each graph of a range, of a graph6 or sparse6 file, or of standard input; or the one host that the value names.

    The name of each is a value of `--host` too. A bad line raises `InputError` when it is reached.
    """
    if value == OWN or value.startswith(INLINE):
        yield as_host(value)
        return
    with naming_host(value):
        if graphs := named_range(value):
            yield from _in_range(graphs)
            return
        path = Path("standard input") if value == STANDARD_INPUT else existing_file(value)
        with _opened(value, path) as file:
            yield from _in_file(file, path)


def count_hosts(value: str) -> int | None:
    """How many graphs to expect; None for what can be read only once."""
    if value == OWN or value.startswith(INLINE):
        return 1
    with naming_host(value):
        if graphs := named_range(value):
            return graphs.count
        if value == STANDARD_INPUT or not (path := existing_file(value)).is_file():
            return None
        with path.open("rb") as file:
            content = _content(file)
            return 1 if isinstance(content, bytes) else sum(1 for _ in content)


def _opened(value: str, path: Path) -> AbstractContextManager[BinaryIO]:
    return nullcontext(sys.stdin.buffer) if value == STANDARD_INPUT else path.open("rb")


def _in_range(graphs: NamedRange) -> Iterator[Host | Edgeless]:
    for graph in graphs:
        yield graph.host() if graphs.count == 1 or graph.edges() else Edgeless(graph.n, graph.name)


def _in_file(file: BinaryIO, path: Path) -> Iterator[Host | Edgeless]:
    content = _content(file)
    if isinstance(content, bytes):
        yield host_in_file(content, path)
        return
    first = list(islice(content, 2))
    if len(first) == 1:
        yield host_in_file(first[0].code.encode(), path)
        return
    graphs = vertices = edges = 0
    for line in chain(first, content):
        graph = _graph_of_line(line)
        graphs, vertices = graphs + 1, max(vertices, graph.n)
        edges = max(edges, len(graph.edges) if isinstance(graph, Host) else 0)
        yield graph
    sizes = f"up to {vertices} vertices and {counted(edges, 'edge')}"
    note = f"{path}: read as {first[0].format}, {counted(graphs, 'graph')} with {sizes}"
    warnings.warn(printable(note), Note, stacklevel=2)


def _graph_of_line(line: graph6.Line) -> Host | Edgeless:
    try:
        n, edges = graph6.decode(line.code)
        return Host(n, edges, INLINE + line.code) if edges else Edgeless(n, INLINE + line.code)
    except InputError as error:
        raise InputError(f"line {line.number}: {error}") from None


def _content(file: BinaryIO) -> Iterator[graph6.Line] | bytes:
    """The lines of graph6 or sparse6, or all the bytes of a file in another format."""
    raw_lines = iter(partial(file.readline, _MAX_LINE_BYTES), b"")
    head = list(islice(raw_lines, graph6.SAMPLE_LINES))
    is_ascii = all(line.isascii() and b"\0" not in line and b"\r" not in line.rstrip() for line in head)
    if is_ascii and _is_graph6(map(bytes.decode, head)):
        return graph6.graph_lines(line.decode(errors="replace") for line in chain(head, raw_lines))
    data = read_rest(file, start=b"".join(head))
    if data.startswith(ZIP_START):
        return data
    lines = to_plain_text(data).split("\n")  # as an editor, or PowerShell, may have saved graph6
    return graph6.graph_lines(lines) if _is_graph6(lines) else data


def _is_graph6(lines: Iterable[str]) -> bool:
    return graph6.is_graph6(list(islice(graph6.graph_lines(lines), graph6.SAMPLE_LINES)))
