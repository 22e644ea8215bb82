"""Turn a valid colouring of K_(n−1) or K_(n+1) into a valid one of K_n."""

from collections import Counter
from itertools import combinations

from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify


def resize(coloring: Coloring, n: int) -> Coloring:
    if n == coloring.n:
        return coloring
    return _grow(coloring) if n > coloring.n else _shrink(coloring)


def _grow(coloring: Coloring) -> Coloring:
    """The star at a new vertex touches every vertex, so it is one more class."""
    old = {(u, v): color for u, v, color in coloring.edges()}
    star = coloring.k
    return Coloring(coloring.n + 1, tuple(old.get(edge, star) for edge in combinations(range(coloring.n + 1), 2)))


def _shrink(coloring: Coloring) -> Coloring:
    """Delete the vertex with the fewest colours, then dissolve faulty classes until none is left."""
    degree = Counter(vertex for edges in coloring.classes() for vertex in {end for edge in edges for end in edge})
    gone = min(degree, key=degree.__getitem__)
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
