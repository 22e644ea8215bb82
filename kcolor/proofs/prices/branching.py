"""The depth-first search. At each node it takes a smallest candidate into the family, and later strikes it.

Invariant: a set is missing from a node's candidates only if no solution contains that node's family and that set.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import popcount
from kcolor.kernel.jit import kernel
from kcolor.proofs.prices.dead_ends import DeadEnds, holds_dead_end, remember
from kcolor.proofs.prices.simplex import PRICED, UNSETTLED, Simplex, amount_of, restore_basis, save_basis, set_prices
from kcolor.proofs.prices.trees import Market, Words, funds, keep_affordable

RUNNING, FULL, EXHAUSTED = range(3)
DEPTH, STEPS, STALLS = range(3)
_MOST_STALLS = 200  # then the search branches without prices, so that it ends even if the simplex method cycles


class Stack(NamedTuple):
    chosen: Words  # [depth]: the family
    candidates: Words  # [depth, i]: in order of size
    listed: Words  # [depth]: how many candidates there are
    refuted: Words  # [depth]: children done
    screened: NDArray[np.bool_]  # [depth, set]: looked up in the dead ends already
    counters: Words  # DEPTH, STEPS, STALLS


def new_stack(n: int, k: int) -> Stack:
    sets = sorted((vertices for vertices in range(2**n) if vertices.bit_count() >= 2), key=int.bit_count)
    stack = Stack(
        chosen=np.zeros(k, np.int64),
        candidates=np.zeros((k + 1, len(sets)), np.int64),
        listed=np.zeros(k + 1, np.int64),
        refuted=np.zeros(k + 1, np.int64),
        screened=np.zeros((k + 1, 2**n), np.bool_),
        counters=np.zeros(3, np.int64),
    )
    stack.candidates[0], stack.listed[0] = sets, len(sets)
    return stack


@kernel
def explore(stack: Stack, lp: Simplex, market: Market, ends: DeadEnds, until: int) -> int:
    """Search until step number `until`, or until the family is `FULL`, or the search is `EXHAUSTED`."""
    counters = stack.counters
    while counters[STEPS] < until:
        counters[STEPS] += 1
        depth = counters[DEPTH]
        family, candidates = stack.chosen[:depth], stack.candidates[depth, : stack.listed[depth]]
        wanted = len(stack.chosen) - depth
        state = set_prices(lp, market, family, candidates, wanted)
        if state == UNSETTLED and counters[STALLS] < _MOST_STALLS:
            counters[STALLS] += 1
            continue
        counters[STALLS] = 0
        if not wanted and funds(market, family) >= 0:
            return FULL
        if wanted and state == PRICED:
            stack.listed[depth] = keep_affordable(market, family, candidates, wanted)
        if stack.listed[depth] and not _strike_dead_ends(stack, lp, ends):
            _descend(stack, lp, ends)
        if counters[DEPTH] == depth and not stack.listed[depth]:
            if not depth:
                return EXHAUSTED
            backtrack(stack, lp, ends)
    return RUNNING


@kernel
def backtrack(stack: Stack, lp: Simplex, ends: DeadEnds) -> None:
    """Leave a family that no solution contains."""
    remember(ends, stack.chosen[: stack.counters[DEPTH]])
    stack.counters[DEPTH] = depth = stack.counters[DEPTH] - 1
    stack.refuted[depth] += 1
    _strike(stack, stack.chosen[depth])
    restore_basis(lp, depth)


@kernel
def _strike_dead_ends(stack: Stack, lp: Simplex, ends: DeadEnds) -> bool:
    """Apply rule P4 to the smallest candidates that the fractional packing leans on. Return whether any fell."""
    depth = stack.counters[DEPTH]
    before, size = stack.listed[depth], popcount(stack.candidates[depth, 0])
    for vertices in lp.vertices:
        if popcount(vertices) == size and not stack.screened[depth, vertices]:
            stack.screened[depth, vertices], stack.chosen[depth] = True, vertices
            if holds_dead_end(ends, stack.chosen[: depth + 1]):
                _strike(stack, vertices)
    return stack.listed[depth] < before


@kernel
def _descend(stack: Stack, lp: Simplex, ends: DeadEnds) -> None:
    depth = stack.counters[DEPTH]
    candidates = stack.candidates[depth, : stack.listed[depth]]
    stack.chosen[depth] = taken = _most_telling(lp, candidates)
    if holds_dead_end(ends, stack.chosen[: depth + 1]):
        _strike(stack, taken)
        return
    save_basis(lp, depth)
    count = 0
    if depth + 1 < len(stack.chosen):
        for vertices in candidates:
            if vertices & taken:  # rule P1; `taken` itself stays, since two classes may have the same vertices
                stack.candidates[depth + 1, count] = vertices
                count += 1
    screened = stack.screened[depth + 1]
    for vertices in range(len(screened)):
        screened[vertices] = False
    stack.counters[DEPTH], stack.listed[depth + 1], stack.refuted[depth + 1] = depth + 1, count, 0


@kernel
def _most_telling(lp: Simplex, candidates: Words) -> int:
    """A smallest candidate that counts on both branches: it misses many others, and the packing uses much of it."""
    size = popcount(candidates[0])
    best, highest = candidates[0], 0.0
    for vertices in lp.vertices:
        if popcount(vertices) == size:
            standing, missed = False, 1
            for other in candidates:
                if popcount(other) > size + 1:
                    break
                standing |= other == vertices
                missed += not other & vertices
            score = missed * (amount_of(lp, vertices) + 0.5)
            if standing and score > highest:
                best, highest = vertices, score
    return best


@kernel
def _strike(stack: Stack, struck: int) -> None:
    depth = stack.counters[DEPTH]
    candidates, kept = stack.candidates[depth], 0
    for i in range(stack.listed[depth]):
        if candidates[i] != struck:
            candidates[kept] = candidates[i]
            kept += 1
    stack.listed[depth] = kept
