"""Edge-disjoint spanning trees by matroid intersection, or the edges whose lack rules them out.

The elements are the pairs (class, edge within its vertex set). One matroid asks for a forest in each class, the other
that no edge is used twice. A common independent set grows along shortest augmenting paths.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from kcolor.model.coloring import Edge

Trees = list[list[Edge]]


class TreePacking(NamedTuple):
    """A tree on each set, all edge-disjoint; or else None, and some edges of which the trees need more than exist."""

    trees: Trees | None
    scarce: list[Edge]


def pack(n: int, family: Sequence[int]) -> TreePacking:
    _, owner, scarce = _assign(n, tuple(family))
    if scarce:
        return TreePacking(None, scarce)
    trees: Trees = [[] for _ in family]
    for edge, color in owner.items():
        trees[color].append(edge)
    return TreePacking(trees, [])


@lru_cache(maxsize=1024)  # a search asks for one family after another, with long prefixes in common
def _assign(n: int, family: tuple[int, ...]) -> tuple[list[list[int]], dict[Edge, int], list[Edge]]:
    """The vertices of each class, the class of each edge that is used, and the scarce edges if there are any."""
    if not family:
        return [], {}, []
    members, owner, scarce = _assign(n, family[:-1])
    members, owner = [*members, [v for v in range(n) if family[-1] >> v & 1]], dict(owner)
    for _ in members[-1][1:]:
        scarce = scarce or _augment(len(family) - 1, members, owner)
    return members, owner, scarce


def _augment(color: int, members: list[list[int]], owner: dict[Edge, int]) -> list[Edge]:
    """Give a class one more edge: it takes one, whose owner takes another in its stead, and so on up to a free edge.

    If no chain ends in a free edge, return the edges that the chains reach.
    """
    claims = [[(color, edge)] for edge in _joining_edges(color, None, members, owner)]
    claimed = {chain[0][1] for chain in claims}
    for chain in claims:  # grows as it is read, breadth first
        wanted = chain[-1][1]
        if wanted not in owner:
            owner.update((edge, taker) for taker, edge in chain)
            return []
        for edge in _joining_edges(owner[wanted], wanted, members, owner):
            if edge not in claimed:
                claimed.add(edge)
                claims.append([*chain, (owner[wanted], edge)])
    return sorted(claimed)


def _joining_edges(color: int, lost: Edge | None, members: list[list[int]], owner: dict[Edge, int]) -> list[Edge]:
    """The edges that join two components of a class's forest, once it has lost an edge."""
    pairs = list(combinations(members[color], 2))
    component = {v: v for v in members[color]}
    for u, v in pairs:
        if (u, v) != lost and owner.get((u, v)) == color:
            component = {w: component[u] if old == component[v] else old for w, old in component.items()}
    return [(u, v) for u, v in pairs if component[u] != component[v]]
