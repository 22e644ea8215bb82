"""The state of the exact search. A set of edges is one word, like a set of vertices elsewhere.

The search chooses classes one after another, smallest first. The level d is where d classes are chosen. Its candidates
are the classes of one size that could come next, and lie in one pool, after those of the level before.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.forests.vertex_sets import VertexSets, as_sets, new_sets
from kcolor.model.problem import Edge
from kcolor.proofs.exact.automorphisms import edge_automorphisms

EdgeSets = VertexSets
Words = NDArray[np.int64]

MAX_CANDIDATES = 2**22
ORBIT_SLOTS = 2**16

# The entries of `State.counts`. GROWN is the number of edges in the class that is being grown into a candidate.
STEPS, DEPTH, PHASE, GROWN = range(4)
# The phases. The last three are ends.
LISTING, CHOOSING, FOUND, REFUTED, OUT_OF_ROOM = range(5)


class Rules(NamedTuple):
    k: int
    connected: bool  # each class is connected
    matching: bool  # each class is a matching
    cyclic: bool  # each class is a forest, and every two hold a cycle


class Graph(NamedTuple):
    ends: Words  # [e]
    at: EdgeSets  # [v]: the edges at v
    automorphisms: NDArray[np.uint8]  # [g, e]


class Levels(NamedTuple):
    chosen: EdgeSets  # [d]: the class that leads to the next level
    touched: EdgeSets  # [d]: the edges that have an end in that class
    unused: EdgeSets  # [d]: the edges in none of the d classes
    size: Words  # [d]: the edges of each candidate
    first: Words  # [d]: the place of the next candidate to try
    end: Words  # [d]: the place after the last
    stabilizer: NDArray[np.int16]  # [d, :stabilizer_size[d]]: the automorphisms that fix each of the d classes
    stabilizer_size: Words


class Pool(NamedTuple):
    edges: EdgeSets  # [place]: a candidate
    touched: EdgeSets  # [place]: the edges that have an end in it
    onwards: EdgeSets  # [place]: the union of it and its level's later candidates


class Growth(NamedTuple):
    """Row j is about the first j edges of the class that is being grown."""

    edges: EdgeSets
    touched: EdgeSets
    vertices: Words
    allowed: EdgeSets  # the edges that may still join
    untried: EdgeSets  # those of them that are yet to be tried as the next


class Orbit(NamedTuple):
    """A hash table of edge sets, which is empty between uses."""

    keys: Words  # [e]: a set's hash is the exclusive or of its edges' keys
    slots: EdgeSets
    filled: Words  # the slots in use, in the order of their filling


class State(NamedTuple):
    rules: Rules
    graph: Graph
    levels: Levels
    pool: Pool
    growth: Growth
    orbit: Orbit
    leader: Words  # [v]: room for a union-find
    counts: Words


def new_state(edges: tuple[Edge, ...], rules: Rules) -> State:
    """A search that has chosen nothing, and has run out of candidates of size 0."""
    m, rows = len(edges), rules.k + 1
    vertices = sorted({end for edge in edges for end in edge})
    automorphisms = edge_automorphisms(edges)
    graph = Graph(
        ends=np.searchsorted(vertices, edges),
        at=as_sets(m, ([e for e, edge in enumerate(edges) if v in edge] for v in vertices)),
        automorphisms=automorphisms,
    )
    levels = Levels(
        chosen=new_sets(m, rows),
        touched=new_sets(m, rows),
        unused=as_sets(m, [range(m)] * rows),
        size=np.zeros(rows, np.int64),
        first=np.zeros(rows, np.int64),
        end=np.zeros(rows, np.int64),
        stabilizer=np.tile(np.arange(len(automorphisms), dtype=np.int16), (rows, 1)),
        stabilizer_size=np.full(rows, len(automorphisms), np.int64),
    )
    room = min(MAX_CANDIDATES, rules.k << m)
    pool = Pool(new_sets(m, room), new_sets(m, room), new_sets(m, room))
    growth = Growth(new_sets(m, m), new_sets(m, m), np.zeros(m, np.int64), new_sets(m, m), new_sets(m, m))
    keys = np.random.default_rng(0).integers(ORBIT_SLOTS, size=m)
    orbit = Orbit(keys, new_sets(m, ORBIT_SLOTS), np.zeros(ORBIT_SLOTS // 2, np.int64))
    counts = np.array([0, 0, CHOOSING, 0], np.int64)
    return State(rules, graph, levels, pool, growth, orbit, np.zeros(len(vertices), np.int64), counts)
