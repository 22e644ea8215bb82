"""An upper bound on the achromatic arboricity of any graph, by counting. docs/results/problems.md proves it."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from math import comb

from kcolor.model.problem import Edge, components

# For K_n, the least k that the exact search has refuted, where that beats counting. The tests repeat each search.
REFUTED_ARBORICITY = {5: 5, 6: 7, 7: 8, 8: 10, 9: 12}


def arboricity_bound(edges: Sequence[Edge]) -> int:
    degrees = sorted(Counter(vertex for edge in edges for vertex in edge).values(), reverse=True)
    independent_cycles = len(edges) - len(degrees) + len(components(edges))
    k = min(independent_cycles + 1, _smallest_class_bound(degrees, len(edges)))
    while sum(comb(min(degree, k), 2) for degree in degrees) < k * (k - 1):
        k -= 1
    return k


def _smallest_class_bound(degrees: list[int], edges: int) -> int:
    """A smallest class has x edges, and every other class has two ends of edges on its at most 2x vertices."""
    ends = [0, *accumulate(degrees)]
    best = 1
    for x in range(1, edges + 1):
        other_ends = ends[min(2 * x, len(degrees))] - 2 * x
        best = max(best, min(edges // x, other_ends // 2 + 1))
    return best
