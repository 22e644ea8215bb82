"""Colourings to hold the proofs against, and the quantities that the proofs speak of."""

import random
from functools import cache
from itertools import combinations
from math import comb

import numpy as np

from kcolor import Coloring, best_known, verify

record = cache(best_known)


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


def incidence(coloring):
    """The matrix N: a row for each class, and a column for each vertex."""
    matrix = np.zeros((coloring.k, coloring.n))
    for ends in np.triu_indices(coloring.n, 1):
        matrix[coloring.colors, ends] = 1
    return matrix


def degrees(coloring):
    return incidence(coloring).sum(0).astype(int).tolist()


def edges_and_surpluses(coloring):
    """(t_i, x_i) of each class."""
    matrix = incidence(coloring)
    shared = matrix @ matrix.T - 1
    edges = shared.diagonal()
    return [(int(t), int(x)) for t, x in zip(edges, shared.sum(1) - edges, strict=True)]
