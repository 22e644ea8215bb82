"""Turn a valid colouring of K_(n+1), or of any smaller complete graph, into a valid one of K_n."""

from collections import Counter
from collections.abc import Iterable
from itertools import combinations

from kcolor.model.coloring import Coloring
from kcolor.model.completion import complete
from kcolor.model.cycles import find_cycle
from kcolor.model.indices import ACHROMATIC, ARBORICITY, CONNECTED, PSEUDOACHROMATIC
from kcolor.model.problem import Edge, Problem
from kcolor.model.verify import verify


def resize(coloring: Coloring, n: int) -> Coloring:
    if n == coloring.n:
        return coloring
    if n > coloring.n:
        return _add_stars(coloring, n) if coloring.problem.rules.grows_by_stars else _add_spare_edges(coloring, n)
    methods = {
        CONNECTED: _drop_poorest_vertex,
        PSEUDOACHROMATIC: _drop_best_vertex,
        ACHROMATIC: _drop_best_vertex,
        ARBORICITY: _drop_from_forests,
    }
    return coloring.problem.rules.choose("a start of another n", methods)(coloring)


def keep_meeting(n: int, classes: Iterable[list[Edge]], problem: Problem) -> Coloring:
    """A valid colouring for a sister index: the class that misses the most others is dropped until all meet."""
    kept = dict(enumerate(filter(None, classes)))
    sets = {color: sum({1 << end for edge in edges for end in edge}) for color, edges in kept.items()}
    missed = {color: {other for other in sets if not sets[other] & own} for color, own in sets.items()}
    return _drop_worst(n, kept, missed, problem)


def _drop_worst(n: int, kept: dict[int, list[Edge]], missed: dict[int, set[int]], problem: Problem) -> Coloring:
    while kept and missed[worst := max(kept, key=lambda color: len(missed[color]))]:
        del kept[worst]
        for other in missed.pop(worst):
            missed[other].remove(worst)
    return complete(n, {edge: color for color, edges in enumerate(kept.values()) for edge in edges}, None, problem)


def without_vertex(coloring: Coloring, gone: int) -> Coloring:
    """A valid colouring of K_(n−1) for a sister index, from the classes that can be kept."""
    return keep_meeting(coloring.n - 1, _classes_without(coloring, gone), coloring.problem)


def _classes_without(coloring: Coloring, gone: int) -> list[list[Edge]]:
    """The classes without a vertex. The later vertices move up by one."""
    return [[(u - (u > gone), v - (v > gone)) for u, v in edges if gone not in (u, v)] for edges in coloring.classes()]


def _poorest_vertex(coloring: Coloring) -> int:
    """The vertex with the fewest colours."""
    degree = Counter(vertex for edges in coloring.classes() for vertex in {end for edge in edges for end in edge})
    return min(degree, key=degree.__getitem__)


def _drop_from_forests(coloring: Coloring) -> Coloring:
    """Delete the poorest vertex, and drop the class that has no cycle with the most others until all have one."""
    kept = dict(enumerate(filter(None, _classes_without(coloring, _poorest_vertex(coloring)))))
    missed: dict[int, set[int]] = {color: set() for color in kept}
    for first, second in combinations(kept, 2):
        if not find_cycle(kept[first] + kept[second]):
            missed[first].add(second)
            missed[second].add(first)
    return _drop_worst(coloring.n - 1, kept, missed, coloring.problem)


def _add_stars(coloring: Coloring, n: int) -> Coloring:
    """The colouring with the star from each new vertex to all earlier ones as one more class."""
    old, first = iter(coloring.colors), coloring.n
    colors = (next(old) if v < first else coloring.k + v - first for _, v in combinations(range(n), 2))
    return Coloring(n, tuple(colors), problem=coloring.problem)


def _add_spare_edges(coloring: Coloring, n: int) -> Coloring:
    for size in range(coloring.n + 1, n + 1):
        coloring = complete(size, {(u, v): color for u, v, color in coloring.edges()}, None, coloring.problem)
    return coloring


def _drop_best_vertex(coloring: Coloring) -> Coloring:
    """Delete the vertex that costs least. Most vertices have as many colours as each other, so each is tried."""
    return max((without_vertex(coloring, gone) for gone in range(coloring.n)), key=lambda smaller: smaller.k)


def _drop_poorest_vertex(coloring: Coloring) -> Coloring:
    """Delete the poorest vertex, and dissolve the class with the most faults until none is left."""
    gone = _poorest_vertex(coloring)
    smaller = Coloring.from_labels(coloring.n - 1, (color for u, v, color in coloring.edges() if gone not in (u, v)))
    while not (verdict := verify(smaller)):
        faults = Counter(verdict.split_classes) + Counter(color for pair in verdict.unmet_pairs for color in pair)
        smaller = _dissolve(smaller, faults.most_common(1)[0][0])
    return smaller


def _dissolve(coloring: Coloring, gone: int) -> Coloring:
    """Give each edge of a class to another class at one of its ends. Some other class exists."""
    edges = list(coloring.edges())
    labels = list(coloring.colors)
    color_at = {end: color for u, v, color in edges if color != gone for end in (u, v)}
    while gone in labels:
        for index, (u, v, _) in enumerate(edges):
            if labels[index] == gone and (u in color_at or v in color_at):
                labels[index] = color_at[u if u in color_at else v]
                color_at.setdefault(u, labels[index])
                color_at.setdefault(v, labels[index])
    return Coloring.from_labels(coloring.n, labels)
