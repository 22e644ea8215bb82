"""Upper bounds by counting, for the sister indices, the arboricity and hosts. docs/results/problems.md proves them."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from math import comb

from kcolor.model.problem import Edge, Host, components

# For K_n, the least k that the exact search has refuted, where that beats counting. The tests repeat each search.
REFUTED_ARBORICITY = {5: 5, 6: 7, 7: 8, 8: 10, 9: 12}


def smallest_class_bound(n: int) -> int:
    """An upper bound on the pseudoachromatic, and so the achromatic, index of K_n. A smallest class has x edges."""
    return max(min(comb(n, 2) // x, 2 * x * (n - x - 1) + 1) for x in range(1, n))


def two_edge_family_bound(n: int) -> int | None:
    """An upper bound on the sister indices of K_n.

    One more colour would need more classes of two edges than can meet. None for other n.
    """
    if 14 <= n <= 19:
        return 4 * n - 13
    if n in (20, 21):
        return 4 * n - 12
    return None


def host_bound(host: Host, connected: bool) -> int:
    """The largest k that passes both counts. If classes must be `connected`, the host must be too."""
    degree = Counter(vertex for edge in host.edges for vertex in edge)
    degrees = sorted(degree.values(), reverse=True)
    adjacent = sorted((degree[u] + degree[v] - 2 for u, v in host.edges), reverse=True)
    possible = (
        k
        for k in range(len(host.edges), 0, -1)
        if _pairs_can_meet(k, degrees, len(adjacent) + (k if connected else len(adjacent)))
        and _edges_suffice(k, degrees, adjacent, connected)
    )
    return next(possible)


def _pairs_can_meet(k: int, degrees: list[int], visits: int) -> bool:
    """Whether the vertices can host a meeting of each pair of k classes.

    A vertex with c colours joins C(c,2) pairs, and the classes have at most `visits` vertices in all.
    """
    pairs = 0
    for degree in degrees:
        colors = min(degree, k, visits)
        pairs, visits = pairs + comb(colors, 2), visits - colors
    return pairs >= comb(k, 2)


def _edges_suffice(k: int, degrees: list[int], adjacent: list[int], connected: bool) -> bool:
    """Whether there are enough edges for k classes.

    A class needs k − 1 edges next to it, which takes some size. Those of one edge form a star or a triangle.
    """
    singles = min(k, sum(count >= k - 1 for count in adjacent), max(degrees[0], 3))
    ends, by_edges = [0, *accumulate(degrees)], [0, *accumulate(adjacent)]
    for x in range(2, len(adjacent) + 1):
        vertices = min(x + 1 if connected else 2 * x, len(degrees))
        if min(by_edges[x], ends[vertices] - 2 * x) >= k - 1:
            return singles + x * (k - singles) <= len(adjacent)
    return singles == k


def arboricity_bound(edges: Sequence[Edge]) -> int:
    degrees = sorted(Counter(vertex for edge in edges for vertex in edge).values(), reverse=True)
    independent_cycles = len(edges) - len(degrees) + len(components(edges))
    k = min(independent_cycles + 1, _smallest_forest_bound(degrees, len(edges)))
    while sum(comb(min(degree, k), 2) for degree in degrees) < k * (k - 1):
        k -= 1
    return k


def _smallest_forest_bound(degrees: list[int], edges: int) -> int:
    """An upper bound on the arboricity.

    A smallest class has x edges, and every other class has two ends of edges on its at most 2x vertices.
    """
    ends = [0, *accumulate(degrees)]
    best = 1
    for x in range(1, edges + 1):
        other_ends = ends[min(2 * x, len(degrees))] - 2 * x
        best = max(best, min(edges // x, other_ends // 2 + 1))
    return best
