"""Rule C4: edge-disjoint spanning trees by matroid intersection.

The elements are the pairs (class, edge within its vertex set). One matroid asks for a forest in each class, the other
that no edge is used twice. A common independent set grows along shortest augmenting paths.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import networkx as nx

from kcolor.model.coloring import Edge
from kcolor.proofs.method import Trees


def spanning_trees(n: int, family: Sequence[int]) -> Trees | None:
    """One tree on each vertex set, all edge-disjoint; None if that is impossible."""
    members = [[v for v in range(n) if vertices >> v & 1] for vertices in family]
    owner: dict[Edge, int] = {}
    for color, vertices in enumerate(members):
        for _ in vertices[1:]:
            if not _augment(color, members, owner):
                return None
    return [[edge for edge in owner if owner[edge] == color] for color in range(len(family))]


def _augment(color: int, members: list[list[int]], owner: dict[Edge, int]) -> bool:
    """Give a class one more edge: it takes one, whose owner takes another in its stead, and so on up to a free edge."""
    claims = [[(color, edge)] for edge in _joining_edges(color, None, members, owner)]
    claimed = {chain[0][1] for chain in claims}
    for chain in claims:  # grows as it is read, breadth first
        wanted = chain[-1][1]
        if wanted not in owner:
            owner.update((edge, taker) for taker, edge in chain)
            return True
        for edge in _joining_edges(owner[wanted], wanted, members, owner):
            if edge not in claimed:
                claimed.add(edge)
                claims.append([*chain, (owner[wanted], edge)])
    return False


def _joining_edges(color: int, lost: Edge | None, members: list[list[int]], owner: dict[Edge, int]) -> Iterator[Edge]:
    """The edges that join two components of a class's forest, once it has lost an edge."""
    pairs = list(combinations(members[color], 2))
    components = nx.utils.UnionFind()
    for edge in pairs:
        if edge != lost and owner.get(edge) == color:
            components.union(*edge)
    return ((u, v) for u, v in pairs if components[u] != components[v])
