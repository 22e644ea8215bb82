"""Matching a file's colouring to the host that the user named."""

from dataclasses import replace

from kcolor.formats.names import numerals, quoted, vertex_names
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Host, Problem


def on_host(coloring: Coloring, host: Host) -> Coloring:
    """The colouring with the host's numbering. It must colour exactly the host's edges, or for ψ_c a component's.

    Vertices are matched by name if the host has all the file's names, and otherwise in order.
    """
    problem, names, theirs = Problem(coloring.problem.index, host), vertex_names(coloring), host.vertex_names
    number = {name: vertex for vertex, name in enumerate(theirs or numerals(host.n))}
    by_name = set(names) <= number.keys()
    if coloring.n > host.n or (coloring.n < host.n and not (by_name and problem.host)):
        raise InputError(f"the colouring has {coloring.n} vertices, but {problem.graph_name(host.n)} has {host.n}")
    to = [number[name] for name in names] if by_name else range(host.n)
    color_of = {(min(to[u], to[v]), max(to[u], to[v])): color for u, v, color in coloring.edges()}
    for part in problem.parts():
        if set(part.edges(host.n)) == color_of.keys():
            problem = part
    edges, shown = problem.edges(host.n), list(number) if by_name else names
    if odd := sorted(color_of.keys() ^ set(edges)):
        (u, v), graph = odd[0], problem.graph_name(host.n)
        cause = f"is no edge of {graph}" if odd[0] in color_of else f"is an edge of {graph}, but has no colour"
        raise InputError(
            f"({quoted(shown[u])}, {quoted(shown[v])}) {cause}; if the file's own edges are meant, give --host own"
        )
    return replace(
        coloring,
        n=host.n,
        colors=tuple(color_of[edge] for edge in edges),
        problem=problem,
        vertex_names=theirs if by_name else coloring.vertex_names,
    )
