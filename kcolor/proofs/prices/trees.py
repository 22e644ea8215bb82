"""Cheapest spanning trees under edge prices, and the pruning rule that rests on them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import bit, lowest, without_lowest
from kcolor.kernel.jit import inline_kernel, kernel

Words = NDArray[np.int64]
DEAR = 2**50  # more than any tree costs


class Market(NamedTuple):
    price: Words  # [u, v]: a whole number from 0 to 2^40, symmetric
    link: Words  # [v]: the neighbour through which v joined the last tree priced
    distance: Words  # [v]: the price of that edge
    cost: Words  # [i]: scratch, the cost of the i-th candidate


def new_market(n: int) -> Market:
    return Market(np.zeros((n, n), np.int64), np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(2**n, np.int64))


@inline_kernel
def tree_cost(market: Market, vertices: int) -> int:
    """The price of a cheapest spanning tree (Prim). Each vertex but the lowest gets its parent in `market.link`."""
    price, link, distance = market.price, market.link, market.distance
    newest, outside, total = lowest(vertices), without_lowest(vertices), 0
    first = True
    while outside:
        nearest, least, rest = 0, DEAR, outside
        while rest:
            v, rest = lowest(rest), without_lowest(rest)
            closer = first or price[newest, v] < distance[v]
            link[v] = newest if closer else link[v]
            distance[v] = here = price[newest, v] if closer else distance[v]
            nearest, least = (v, here) if here < least else (nearest, least)
        newest, outside, total, first = nearest, outside ^ bit(nearest), total + least, False
    return total


@kernel
def funds(market: Market, chosen: Words) -> int:
    """The price of all edges, less the cheapest trees of the chosen sets."""
    left = 0
    for u in range(len(market.price)):
        for v in range(u):
            left += market.price[u, v]
    for vertices in chosen:
        left -= tree_cost(market, vertices)
    return left


@kernel
def keep_affordable(market: Market, chosen: Words, candidates: Words, wanted: int) -> int:
    """Rule P3. Move to the front the candidates that can be among `wanted` more sets, and return their number."""
    cheapest = DEAR
    for i in range(len(candidates)):
        market.cost[i] = tree_cost(market, candidates[i])
        cheapest = min(cheapest, market.cost[i])
    most = funds(market, chosen) - (wanted - 1) * cheapest
    kept = 0
    for i in range(len(candidates)):
        if market.cost[i] <= most:
            candidates[kept] = candidates[i]
            kept += 1
    return kept
