"""Finds good edge prices: the duals of a linear programme that packs as many trees as it can, in fractions.

Nothing here needs to be right for a refutation to hold: any prices will do for `trees.keep_affordable`, which works
in whole numbers. There is a row for each edge and one for each place in the family. A column is a tree; it earns 1 if
it spans a candidate, more if it fills the place of a chosen set, and else nothing. So only the earnings change from
one node of the search to the next, and the primal simplex method goes on from the basis that it has.
"""

from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import lowest, popcount, without_lowest
from kcolor.kernel.jit import kernel
from kcolor.proofs.prices.trees import DEAR, Market, Words, funds, tree_cost

Reals = NDArray[np.float64]

FITS, PRICED, UNSETTLED = range(3)

_UNIT = 2**30  # the price of an edge whose dual is 1
_CHOSEN_EARNS = 6.0
_TOLERANCE = 1e-6
_MARGIN = 0.3  # a packing with less to spare than this is solved to the end: its prices still strike candidates
_WORK = 500_000  # about so many trees are priced in one call, at most
_NO_PLACE = -1


class Simplex(NamedTuple):
    edges: int
    row: Words  # [u, v]: the row of that edge
    supply: Reals  # [row]: 1, perturbed against cycling
    inverse: Reals  # [row, i]: the basis inverse, transposed
    vertices: Words  # [i]: what the i-th basic column spans; 0 for a slack
    place: Words  # [i]: the place that it fills
    amount: Reals  # [i]: its value
    earns: Reals  # [i]
    dual: Reals  # [row]
    direction: Reals  # [i]: the entering column in terms of the basis
    is_candidate: NDArray[np.bool_]  # [set]: scratch, all False between calls
    saved_bases: Reals  # [depth]: a saved inverse, and in three more rows the amounts, vertices and places


def new_simplex(n: int, k: int) -> Simplex:
    rows = comb(n, 2) + k
    row = np.zeros((n, n), np.int64)
    for index, (u, v) in enumerate(combinations(range(n), 2)):
        row[u, v] = row[v, u] = index
    supply = 1 + 1e-4 * np.random.default_rng(0).random(rows)
    return Simplex(
        edges=comb(n, 2),
        row=row,
        supply=supply,
        inverse=np.eye(rows),
        vertices=np.zeros(rows, np.int64),
        place=np.full(rows, _NO_PLACE),
        amount=supply.copy(),
        earns=np.zeros(rows),
        dual=np.zeros(rows),
        direction=np.zeros(rows),
        is_candidate=np.zeros(2**n, np.bool_),
        saved_bases=np.zeros((k, rows + 3, rows)),
    )


@kernel
def set_prices(lp: Simplex, market: Market, chosen: Words, candidates: Words, wanted: int) -> int:
    """Pivot for a short while. Return `FITS` if over `wanted` candidates fit beside the chosen sets, so that no prices
    would help; `PRICED` if the prices in the market are worth a try; else `UNSETTLED`, and the next call goes on.
    """
    earned = _set_earnings(lp, chosen, candidates)
    if not _is_accurate(lp, earned):
        _restart(lp)
        earned = _set_earnings(lp, chosen, candidates)
    for _ in range(1 + _WORK // (len(candidates) + _WORK // 500)):
        if earned >= _CHOSEN_EARNS * len(chosen) + wanted + _MARGIN and _chosen_packed(lp) > len(chosen) - 0.01:
            return FITS
        slack = lp.dual.argmin()
        if lp.dual[slack] < -_TOLERANCE:
            for i in range(len(lp.dual)):
                lp.direction[i] = lp.inverse[slack, i]
            earned += _pivot(lp, 0, _NO_PLACE, -lp.dual[slack])
            continue
        _publish_prices(lp, market)
        vertices, cost, all_priced = _cheap_candidate(market, candidates)
        if all_priced and wanted * cost > funds(market, chosen):
            return PRICED
        place, gain = _NO_PLACE, 1 - cost / _UNIT
        for j in range(len(chosen)):
            profit = _CHOSEN_EARNS - lp.dual[lp.edges + j] - tree_cost(market, chosen[j]) / _UNIT
            if profit > gain:
                vertices, place, gain = chosen[j], j, profit
        if gain < 20 * _TOLERANCE:
            return PRICED
        _express_tree(lp, market, vertices, place)
        earned += _pivot(lp, vertices, place, gain)
    return UNSETTLED


@kernel
def amount_of(lp: Simplex, vertices: int) -> float:
    """How much of a candidate the fractional packing uses."""
    total = 0.0
    for i in range(len(lp.amount)):
        if lp.vertices[i] == vertices and lp.place[i] == _NO_PLACE:
            total += lp.amount[i]
    return total


@kernel
def save_basis(lp: Simplex, depth: int) -> None:
    rows, saved = len(lp.amount), lp.saved_bases[depth]
    for row in range(rows):
        for i in range(rows):
            saved[row, i] = lp.inverse[row, i]
    for i in range(rows):
        saved[rows, i], saved[rows + 1, i], saved[rows + 2, i] = lp.amount[i], lp.vertices[i], lp.place[i]


@kernel
def restore_basis(lp: Simplex, depth: int) -> None:
    rows, saved = len(lp.amount), lp.saved_bases[depth]
    for row in range(rows):
        for i in range(rows):
            lp.inverse[row, i] = saved[row, i]
    for i in range(rows):
        lp.amount[i], lp.vertices[i], lp.place[i] = saved[rows, i], saved[rows + 1, i], saved[rows + 2, i]


@kernel
def _restart(lp: Simplex) -> None:
    for i in range(len(lp.amount)):
        for row in range(len(lp.amount)):
            lp.inverse[i, row] = i == row
        lp.vertices[i], lp.place[i], lp.amount[i] = 0, _NO_PLACE, lp.supply[i]


@kernel
def _set_earnings(lp: Simplex, chosen: Words, candidates: Words) -> float:
    """Work out what each basic column earns at this node, and the duals. Return the total earned."""
    for vertices in candidates:
        lp.is_candidate[vertices] = True
    earned = 0.0
    for i in range(len(lp.amount)):
        place = lp.place[i]
        if place == _NO_PLACE:
            lp.earns[i] = lp.is_candidate[lp.vertices[i]]
        else:
            lp.earns[i] = _CHOSEN_EARNS * (place < len(chosen) and chosen[place] == lp.vertices[i])
        earned += lp.earns[i] * lp.amount[i]
        lp.dual[i] = 0.0
    for vertices in candidates:
        lp.is_candidate[vertices] = False
    for i in range(len(lp.amount)):
        if lp.earns[i]:
            for row in range(len(lp.amount)):
                lp.dual[row] += lp.earns[i] * lp.inverse[row, i]
    return earned


@kernel
def _is_accurate(lp: Simplex, earned: float) -> bool:
    """Whether the primal and the dual objective agree, as they do until rounding errors pile up in the inverse."""
    for row in range(len(lp.dual)):
        earned -= lp.dual[row] * lp.supply[row]
    return abs(earned) < 1e-4


@kernel
def _publish_prices(lp: Simplex, market: Market) -> None:
    for u in range(len(lp.row)):
        for v in range(u):
            dual = lp.dual[lp.row[u, v]]
            market.price[u, v] = market.price[v, u] = int(dual * _UNIT) if 0 < dual < 1000 else 0


@kernel
def _cheap_candidate(market: Market, candidates: Words) -> tuple[int, int, bool]:
    """The cheapest candidate and its cost, and whether all were priced: larger sets wait while a smaller one pays."""
    best, least, size = 0, DEAR, 0
    for vertices in candidates:
        if popcount(vertices) > size and least < 0.98 * _UNIT:
            return best, least, False
        size, cost = popcount(vertices), tree_cost(market, vertices)
        if cost < least:
            best, least = vertices, cost
    return best, least, True


@kernel
def _express_tree(lp: Simplex, market: Market, vertices: int, place: int) -> None:
    direction = lp.direction
    for i in range(len(direction)):
        direction[i] = 0.0 if place == _NO_PLACE else lp.inverse[lp.edges + place, i]
    tree_cost(market, vertices)
    rest = without_lowest(vertices)
    while rest:
        v, rest = lowest(rest), without_lowest(rest)
        column = lp.inverse[lp.row[v, market.link[v]]]
        for i in range(len(direction)):
            direction[i] += column[i]


@kernel
def _pivot(lp: Simplex, vertices: int, place: int, gain: float) -> float:
    """Bring `lp.direction` into the basis, and return what that earns."""
    direction = lp.direction
    leaving, step = 0, np.inf
    for i in range(len(direction)):
        if direction[i] > 10 * _TOLERANCE and lp.amount[i] < step * direction[i]:
            leaving, step = i, lp.amount[i] / direction[i]
    for i in range(len(direction)):
        lp.amount[i] -= step * direction[i]
    lp.vertices[leaving], lp.place[leaving], lp.amount[leaving] = vertices, place, step
    lp.earns[leaving] = (vertices != 0) if place == _NO_PLACE else _CHOSEN_EARNS
    scale = 1 / direction[leaving]
    for row in range(len(direction)):
        column = lp.inverse[row]
        factor = column[leaving] * scale
        if abs(factor) > 1e-12:
            for i in range(len(direction)):
                column[i] -= factor * direction[i]
            column[leaving] = factor
            lp.dual[row] += gain * factor
    return gain * step


@kernel
def _chosen_packed(lp: Simplex) -> float:
    total = 0.0
    for i in range(len(lp.amount)):
        total += lp.amount[i] * (lp.earns[i] > 1)
    return total
