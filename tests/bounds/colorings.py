"""Valid colourings that no search has shaped."""

import random
from itertools import combinations
from math import comb

from kcolor import Coloring, verify


def random_valid_coloring(n, seed):
    """Begin with a colour for each edge; while two classes do not meet, merge one of them with a small neighbour."""
    rng = random.Random(seed)
    coloring = Coloring(n, tuple(range(comb(n, 2))))
    while not (verdict := verify(coloring)):
        sets = vertex_sets(coloring)
        gone = min(rng.choice(verdict.unmet_pairs), key=lambda color: sets[color].bit_count())
        neighbors = [color for color in range(coloring.k) if color != gone and sets[color] & sets[gone]]
        kept = min(neighbors, key=lambda color: sets[color].bit_count() + 2 * rng.random())
        coloring = Coloring.from_labels(n, (kept if color == gone else color for color in coloring.colors))
    return coloring


def vertex_sets(coloring):
    """The vertices of each class, as a word."""
    sets = [0] * coloring.k
    for (u, v), color in zip(combinations(range(coloring.n), 2), coloring.colors, strict=True):
        sets[color] |= 1 << u | 1 << v
    return sets
