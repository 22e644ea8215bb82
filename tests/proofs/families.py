"""Families of vertex sets from real colourings, and slow, obvious twins of what the search computes."""

import random
from itertools import combinations

import numpy as np
from hypothesis import strategies as st

from kcolor import best_known
from kcolor.proofs.cuts.arrays import DEPTH, first_path
from kcolor.proofs.cuts.branching import SubtreeSearch
from tests.bounds.colorings import random_valid_coloring, vertex_sets
from tests.solvers.sets.reference import members


@st.composite
def split_colorings(draw):
    """n, and the vertex sets of a valid colouring, renamed, shuffled and cut into a prefix and a rest."""
    n, seed = draw(st.integers(3, 14)), draw(st.integers(0, 10**6))
    coloring = random_valid_coloring(n, seed) if n <= 9 and draw(st.booleans()) else best_known(n)
    rng = random.Random(seed)
    sets = renamed(vertex_sets(coloring), rng.sample(range(n), n))
    rng.shuffle(sets)
    cut = rng.randrange(len(sets))
    return n, words(sets[:cut]), words(sets[cut:])


@st.composite
def families(draw, most_n=7, most_sets=6):
    """n, and any sets of two or more vertices."""
    n = draw(st.integers(2, most_n))
    return n, draw(st.lists(st.sampled_from(all_sets(n).tolist()), min_size=1, max_size=most_sets))


def words(sets):
    return np.array(sets, np.int64)


def all_sets(n):
    return words(sorted((s for s in range(2**n) if s.bit_count() >= 2), key=int.bit_count))


def renamed(sets, names):
    return [sum(1 << names[v] for v in members(vertices)) for vertices in sets]


def search_at(n, k, family):
    """A search that stands at this family, with nothing struck."""
    path = first_path(n, k)
    path.family[: len(family)], path.counters[DEPTH] = family, len(family)
    search = SubtreeSearch(n, k)
    search.load((), path)
    return search


def spans(tree, vertices):
    reached = {members(vertices)[0]}
    for _ in tree:
        reached.update(*(edge for edge in tree if reached & set(edge)))
    return sorted(reached) == members(vertices) and len(tree) == len(reached) - 1


def all_trees(vertices, without=frozenset()):
    edges = [edge for edge in combinations(members(vertices), 2) if edge not in without]
    return (tree for tree in combinations(edges, len(members(vertices)) - 1) if spans(tree, vertices))


def has_disjoint_trees(sets, used=frozenset()):
    return not sets or any(has_disjoint_trees(sets[1:], used | set(tree)) for tree in all_trees(sets[0], used))
