"""Families of vertex sets from real colourings, and slow, obvious twins of what the searches compute."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from kcolor.proofs.method import MAX_PROOF_N
from kcolor.records import best_known
from tests.bounds.colorings import random_valid_coloring, vertex_sets
from tests.forests.reference import members


@st.composite
def split_colorings(draw):
    """n, and the vertex sets of a valid colouring, renamed, shuffled and cut into a prefix and a rest."""
    n, seed = draw(st.integers(3, MAX_PROOF_N)), draw(st.integers(0, 10**6))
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


def meeting(n, prefix):
    sets = all_sets(n)
    return sets[(sets[:, None] & prefix != 0).all(axis=1)]


def renamed(sets, names):
    return [sum(1 << names[v] for v in members(vertices)) for vertices in sets]


def isomorphic(first, second):
    def incidence(sets):
        graph = nx.Graph((("set", i), ("vertex", v)) for i, vertices in enumerate(sets) for v in members(vertices))
        nx.set_node_attributes(graph, {node: node[0] for node in graph}, "kind")
        hashes = nx.weisfeiler_lehman_subgraph_hashes(graph, node_attr="kind")  # invariant; they only save time
        nx.set_node_attributes(graph, {node: (node[0], hashes[node][-1]) for node in graph}, "kind")
        return graph

    return nx.vf2pp_is_isomorphic(incidence(first), incidence(second), node_label="kind")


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
