"""Slow, obvious twins of the packing kernels."""

from itertools import combinations

from hypothesis import strategies as st

from kcolor.kernel.vertex_sets import as_sets
from kcolor.solvers.sets.forests import FREE
from kcolor.solvers.sets.set_search import K, new_set_state


def members(word):
    """The vertices of a set as `tolist` gives it: an int64, in which vertex 63 is the sign, or two halves."""
    unsigned = word[0] + (word[1] << 64) if isinstance(word, tuple) else int(word) % 2**64
    return [vertex for vertex in range(unsigned.bit_length()) if unsigned >> vertex & 1]


def component_count(vertices, edges):
    parts = [{vertex} for vertex in vertices]
    for u, v in edges:
        if u in vertices and v in vertices:
            touching = [part for part in parts if u in part or v in part]
            parts = [part for part in parts if part not in touching] + [set().union(*touching)]
    return len(parts)


def fewest_missing(n, sets):
    """The fewest tree edges missing, over every way of giving each edge to a class. A forest is known by its parts."""
    reached = {tuple(frozenset(frozenset([vertex]) for vertex in vertices) for vertices in sets)}
    for u, v in combinations(range(n), 2):
        for forests in list(reached):
            for c, parts in enumerate(forests):
                ends = {part for part in parts if u in part or v in part}
                if len(ends) == 2:
                    reached.add((*forests[:c], parts - ends | {frozenset().union(*ends)}, *forests[c + 1 :]))
    return min(sum(len(parts) - 1 for parts in forests) for forests in reached)


def checked_missing(packing, k):
    """The tree edges missing, after checking that the arrays agree and describe forests on the sets."""
    n = len(packing.owner)
    edges_of = {c: [] for c in [*range(k), FREE]}
    for u, v in combinations(range(n), 2):
        assert packing.owner[u, v] == packing.owner[v, u]
        edges_of[packing.owner[u, v]].append((u, v))
    for c, edges in edges_of.items():
        listed = {(u, v) for u, word in enumerate(packing.neighbors[c].tolist()) for v in members(word)}
        assert listed == {*edges, *((v, u) for u, v in edges)}
    missing = 0
    for c in range(k):
        vertices = members(packing.sets[c].item())
        parts = component_count(vertices, edges_of[c])
        assert len(edges_of[c]) == len(vertices) - parts
        missing += parts - 1
    return missing


def state_with(n, sets, seed=0):
    """A state with these sets and no tree edges yet."""
    search = new_set_state(n, seed, None)
    search.packing.sets[: len(sets)] = as_sets(n, sets)
    search.counts[K] = len(sets)
    return search


@st.composite
def families(draw, max_n, max_sets):
    n = draw(st.integers(3, max_n))
    return n, draw(st.lists(st.sets(st.integers(0, n - 1), min_size=2, max_size=4), min_size=2, max_size=max_sets))
