"""Colourings of a host from two of its parts: a star, and a clique."""

from collections import Counter
from typing import Any

from kcolor.model.coloring import Coloring
from kcolor.model.completion import complete
from kcolor.model.problem import Problem

_MOST_BRANCHES = 10_000  # networkx's search has no limit, and takes many minutes on some dense graphs


def star_coloring(n: int, problem: Problem) -> Coloring:
    """A colouring with a class for each edge at a vertex of the largest degree."""
    edges = problem.edges(n)
    [(hub, _)] = Counter(end for edge in edges for end in edge).most_common(1)
    star = [edge for edge in edges if hub in edge]
    return complete(n, {edge: color for color, edge in enumerate(star)}, None, problem)


def largest_clique(n: int, problem: Problem) -> list[int]:
    """A largest clique, by branch and bound; the largest so far if the branches run out."""
    neighbors: list[set[int]] = [set() for _ in range(n)]
    for u, v in problem.edges(n):
        neighbors[u].add(v)
        neighbors[v].add(u)
    best: list[int] = []
    waiting = [(n, best, sorted(range(n), key=lambda v: -len(neighbors[v])))]  # a bound, a clique, and what may join it
    branches = 0
    while waiting and branches < _MOST_BRANCHES:
        bound, clique, candidates = waiting.pop()
        if bound <= len(best):
            continue
        branches += 1
        if len(clique) > len(best):
            best = clique
        earlier: list[int] = []
        for most, group in enumerate(_independent_sets(candidates, neighbors), len(clique) + 1):
            if most > len(best):
                waiting += [(most, [*clique, v], [u for u in earlier if u in neighbors[v]]) for v in group]
            earlier += group
    return sorted(best)


def _independent_sets(vertices: list[int], neighbors: list[set[int]]) -> list[list[int]]:
    """A greedy partition into independent sets. A clique has at most one vertex of each."""
    groups: list[list[int]] = []
    for v in vertices:
        group = next((group for group in groups if neighbors[v].isdisjoint(group)), None)
        if group is None:
            groups.append([v])
        else:
            group.append(v)
    return groups


class CliqueSearch:
    """A search of K_q, whose colourings are laid on a clique of the host and completed."""

    stride = 1

    def __init__(self, inner: Any, clique: list[int], n: int, problem: Problem) -> None:
        self._inner, self._clique, self._n, self._problem = inner, clique, n, problem
        self.state = inner.state

    @property
    def steps(self) -> int:
        return int(self._inner.steps)

    @property
    def best_k(self) -> int:
        """The colours of the clique. Completion may add more."""
        return int(self._inner.best_k)

    def advance(self, until: int) -> None:
        self._inner.advance(until)

    def best(self) -> Coloring:
        color_of = {(self._clique[u], self._clique[v]): color for u, v, color in self._inner.best().edges()}
        return complete(self._n, color_of, None, self._problem)

    def adopt(self, coloring: Coloring) -> None:
        """Do nothing, since a colouring of the host is of no use to it."""
