"""From what a user gives as `index` and `host` to a problem: the named families, and the way to a host's file."""

import re
from dataclasses import replace
from itertools import combinations
from os import PathLike
from pathlib import Path
from typing import Any

from kcolor.formats.host_files import from_graph6, read_host
from kcolor.formats.names import printable, quoted
from kcolor.model.checks import MAX_HOST_N, InputError
from kcolor.model.graphs import host_of
from kcolor.model.problem import OWN, Host, Problem

HostLike = Any  # a family's name, a file, a networkx graph, or None for K_n
FAMILIES = "K9, K5,5, K2,2,2, Q5, C9, grid4x5 or petersen"
_INLINE = "graph6:"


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
    if isinstance(host, Host):
        return host
    if not isinstance(host, str | PathLike):
        if not hasattr(host, "is_directed"):
            raise InputError(f"host must be a name such as K5,5, a file or a networkx graph, got {host!r:.60}")
        return host_of(host)
    if host == OWN:
        raise InputError("host=own is for reading a colouring whose file lists its edges; here, name that file as host")
    try:
        if isinstance(host, str) and (named := from_key(host)):
            return named
        if not (path := Path(host).expanduser()).exists():
            raise InputError(f"there is no such file, and no such family; the families are written {FAMILIES}")
        return replace(read_host(path), name=path.name)
    except (InputError, OSError, ValueError) as error:
        raise InputError(printable(f"host {quoted(str(host)) if len(str(host)) > 200 else host}: {error}")) from None


def host_key(host: Host) -> str:
    """A value of `host` that gives the same graph anywhere: its family's name, or the graph itself in graph6."""
    if host.name and _is_family(host):
        return host.name
    edges = set(host.edges)
    bits = "".join("01"[(u, v) in edges] for v in range(host.n) for u in range(v))
    size = [host.n] if host.n < 63 else [63, 0, host.n >> 6, host.n & 63]
    sixes = [int(bits[start : start + 6].ljust(6, "0"), 2) for start in range(0, len(bits), 6)]
    return _INLINE + "".join(chr(63 + six) for six in size + sixes)


def from_key(key: str) -> Host | None:
    """The graph of a `host_key`; None for any other text. It opens no file."""
    return from_graph6(key.removeprefix(_INLINE)) if key.startswith(_INLINE) else _family(key)


def _is_family(host: Host) -> bool:
    try:
        return _family(host.name) == host
    except InputError:
        return False


def _family(text: str) -> Host | None:
    """The graph of a name, in which case, spaces and TeX's `_{}` make no difference."""
    name = re.sub(r"[\s_{}]", "", text.lower()).replace("×", "x")
    if name == "petersen":
        spokes = (((i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)) for i in range(5))
        return Host(10, tuple(edge for three in spokes for edge in three), name)
    if not re.fullmatch(r"k\d{1,9}(,\d{1,9})*|[qc]\d{1,9}|grid\d{1,9}x\d{1,9}", name, re.ASCII):
        return None
    sizes = [int(size) for size in re.findall(r"\d+", name)]
    first, letter = sizes[0], name[0]
    n = {"k": sum(sizes), "q": 2 ** min(first, 7), "c": first, "g": first * sizes[-1]}[letter]
    if n > MAX_HOST_N:
        raise InputError(f"a host may have at most {MAX_HOST_N} vertices")
    if letter == "c" and n < 3:
        raise InputError("a cycle needs at least 3 vertices")
    side = [number for number, size in enumerate(sizes) for _ in range(size)] if letter == "k" else []
    joined = {
        "k": lambda u, v: len(sizes) == 1 or side[u] != side[v],
        "q": lambda u, v: (u ^ v).bit_count() == 1,
        "c": lambda u, v: v - u in (1, n - 1),
        "g": lambda u, v: v - u == sizes[-1] or (v - u == 1 and v % sizes[-1] > 0),
    }[letter]
    edges = tuple(edge for edge in combinations(range(n), 2) if joined(*edge))
    return Host(n, edges, name if letter == "g" else name.upper())
