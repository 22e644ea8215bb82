"""From what a user gives as `index` and `host` to a problem."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from kcolor.io.graphs import graph6
from kcolor.io.named_hosts import ONE_HOST, named_range
from kcolor.io.names import printable, quoted
from kcolor.io.text import read_bytes
from kcolor.model.checks import InputError, Note
from kcolor.model.graphs import host_of
from kcolor.model.problem import OWN, Host, Problem

HostLike = Any  # a graph's name, a file, a networkx graph, or None for K_n
FAMILIES = "K9, K5,5, K2,2,2, Q5, C9, grid4x5 or petersen"
INLINE = "graph6:"
STANDARD_INPUT = "-"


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
            raise InputError(f"standard input is read as a family, but {ONE_HOST}")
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
    from kcolor.io.host_files import read_host  # most commands have no use for its many readers

    found = read_host(data)
    warnings.warn(printable(f"{path}: {found}"), Note, stacklevel=3)
    return replace(found.host, name=path.name)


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
    if (graphs := named_range(name)) is None:
        return None
    if graphs.count > 1:
        raise InputError(f"this is a family of {graphs.count} graphs, but {ONE_HOST}")
    [graph] = graphs
    return graph.host()


def _has_own_name(host: Host) -> bool:
    """A file may be named like another graph."""
    try:
        return _named_host(host.name) == host
    except InputError:
        return False
