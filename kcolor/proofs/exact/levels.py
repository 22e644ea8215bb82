"""The arrays of the exact search, and the automorphisms that it is given. A set of edges is one word.

The search chooses classes one after another, smallest first. The level d is where d classes are chosen. Its candidates
are the classes of one size that could come next, and lie in one pool, after those of the level before.
The search is right with any selection of the host's automorphisms.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.vertex_sets import VertexSets, as_sets, new_sets
from kcolor.model.problem import Edge

EdgeSets = VertexSets
Words = NDArray[np.int64]

MAX_CANDIDATES = 2**22
ORBIT_SLOTS = 2**16

# The entries of `ExactState.counts`. GROWN is the number of edges in the class that is being grown into a candidate.
STEPS, DEPTH, PHASE, GROWN = range(4)
# The phases. The last three are ends.
LISTING, CHOOSING, FOUND, REFUTED, OUT_OF_ROOM = range(5)

MAX_AUTOMORPHISMS = 4096
_MAX_TRIES = 2000  # partial maps, in the search for one generator


class ExactRules(NamedTuple):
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
    """The class that is being grown. Row j is about its first j edges."""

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


class ExactState(NamedTuple):
    rules: ExactRules
    graph: Graph
    levels: Levels
    pool: Pool
    growth: Growth
    orbit: Orbit
    leader: Words  # [v]: room for a union-find
    counts: Words


def new_state(edges: tuple[Edge, ...], rules: ExactRules) -> ExactState:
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
    return ExactState(rules, graph, levels, pool, growth, orbit, np.zeros(len(vertices), np.int64), counts)


@lru_cache(maxsize=8)
def edge_automorphisms(edges: tuple[Edge, ...]) -> NDArray[np.uint8]:
    """Some automorphisms of a host, as permutations of its edges.

    [g, e]: the image of the edge e. First come the generators, then their shortest products but the identity.
    """
    vertices = sorted({end for edge in edges for end in edge})
    ends = [(vertices.index(u), vertices.index(v)) for u, v in edges]
    number = {frozenset(edge): e for e, edge in enumerate(ends)}
    generators = [
        bytes(number[frozenset((image[u], image[v]))] for u, v in ends)
        for image in _generators(_distances(len(vertices), ends))
    ]
    products = _short_products(generators, len(edges))
    return np.array([list(product) for product in products], np.uint8).reshape(-1, len(edges))


def _distances(n: int, edges: list[Edge]) -> list[list[int]]:
    """The distance between every two vertices; n between components."""
    distance = n - n * np.eye(n, dtype=np.int64)
    for u, v in edges:
        distance[u, v] = distance[v, u] = 1
    for via in range(n):
        distance = np.minimum(distance, distance[:, via, None] + distance[via])
    rows: list[list[int]] = distance.tolist()
    return rows


def _generators(distance: list[list[int]]) -> Iterator[list[int]]:
    """For each v < w, an automorphism that takes v to w and fixes the vertices before v, if one is found."""
    n, profiles = len(distance), [sorted(row) for row in distance]
    alike = [[w for w in range(n) if profiles[w] == profiles[v]] for v in range(n)]
    for v in range(n):
        for w in alike[v]:
            if w <= v or distance[v][:v] != distance[w][:v]:
                continue
            swap = list(range(n))
            swap[v], swap[w] = w, v
            if [distance[w][u] for u in swap] == distance[v]:  # they are twins
                yield swap
            elif image := _extend(swap[: v + 1], distance, alike):
                yield image


def _extend(first_images: list[int], distance: list[list[int]], alike: list[list[int]]) -> list[int] | None:
    """Complete a map that keeps distances. Each vertex first tries to stay in place, so that the map moves few."""
    waiting = [first_images]
    for _ in range(_MAX_TRIES):
        if not waiting:
            break
        image = waiting.pop()
        v = len(image)
        if v == len(distance):
            return image
        fitting = [w for w in alike[v] if all(distance[w][to] == distance[v][u] for u, to in enumerate(image))]
        waiting += [[*image, w] for w in sorted(fitting, key=lambda w: (w == v, -w))]
    return None


def _short_products(generators: list[bytes], size: int) -> list[bytes]:
    tables = [generator.ljust(256) for generator in generators]
    products = [bytes(range(size))]
    seen = set(products)
    for known in products:  # it grows
        for table in tables:
            if (product := known.translate(table)) not in seen:
                seen.add(product)
                products.append(product)
        if len(products) > MAX_AUTOMORPHISMS:
            break
    return products[1 : MAX_AUTOMORPHISMS + 1]
