"""Matching a file's colouring to the host that the user named."""

from dataclasses import replace

from kcolor.io.names import numerals, quoted, vertex_names
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Edge, Host, Problem


def on_host(coloring: Coloring, host: Host) -> Coloring:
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
