"""Strikes that follow from others by renaming the vertices: sets of the same shape, and the step `copy`."""

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import bit, lowest, popcount, without_lowest
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.proofs.cuts.arrays import COPY, DEPTH, STANDING, Ints, ProofState, widen, write

_MOST_RENAMINGS = 10_000  # for one step; a very symmetric family has too many to try


@inline_kernel
def same_shape(regions: Ints, first: int, second: int) -> bool:
    """Whether two sets have equally many vertices in each region. `regions[v]` is the region of v."""
    rest = first ^ second
    while rest:
        region = regions[lowest(rest)]
        if popcount(first & region) != popcount(second & region):
            return False
        rest &= ~region
    return True


@kernel
def strike_shape(state: ProofState, vertices: int) -> None:
    """Strike a set, and with it the candidates of its shape."""
    depth, size, struck_at = state.path.counters[DEPTH], popcount(vertices), state.path.struck_at
    regions = state.regions[depth]
    for other in state.listed[depth, state.starts[depth, size] : state.starts[depth, size + 1]]:
        if same_shape(regions, vertices, widen(other)) and struck_at[other] == STANDING:
            struck_at[other] = depth


@kernel
def strike_copies(state: ProofState, options: Ints) -> bool:
    """Strike the options that make the family hold a renamed copy of a dead one. Return whether there were any.

    The dead families are the first j sets of the family with a set that is struck at depth j. So this searches depth
    first for renamings that map some sets, an option among them or not, onto the first j, and looks up the others.
    """
    path, renamings, cursors, used = state.path, state.renamings, state.cursors, state.used
    depth, struck_at, family = path.counters[DEPTH], path.struck_at, path.family
    for v in range(state.n):
        renamings[0, v] = v
    for i in range(depth):
        used[i] = False
    j, tried, struck = 0, 0, False
    option, option_at = 0, -1  # the option among the mapped sets, and its place
    cursors[0] = 0
    while j >= 0 and tried < _MOST_RENAMINGS:
        i = cursors[j]
        if i >= (depth if option else depth + len(options)) or (option and struck_at[option] != STANDING):
            j -= 1
            if j == option_at:
                option, option_at = 0, -1
            elif j >= 0:
                used[cursors[j] - 1] = False
            continue
        cursors[j] += 1
        vertices = family[i] if i < depth else options[i - depth]
        if used[i] if i < depth else struck_at[vertices] != STANDING:
            continue
        image = _renamed(renamings[j], vertices)
        if struck_at[image] <= j:
            if option or i >= depth:
                _write_copy(state, option if option else vertices, j, image)
                strike_shape(state, option if option else vertices)
                struck = True
        elif j < depth and same_shape(state.regions[j], image, family[j]):
            if i < depth and _has_unused_twin(family, used, i):
                continue
            _map_onto(state.regions[j], image, family[j], renamings[j], renamings[j + 1])
            if i < depth:
                used[i] = True
            else:
                option, option_at = vertices, j
            j, tried = j + 1, tried + 1
            cursors[j] = 0
    return struck


@inline_kernel
def _has_unused_twin(family: Ints, used: NDArray[np.bool_], i: int) -> bool:
    """Whether an earlier member with the same vertices could take this one's place."""
    twins = 0
    for earlier in range(i):
        twins += family[earlier] == family[i] and not used[earlier]
    return twins > 0


@inline_kernel
def _renamed(renaming: Ints, vertices: int) -> int:
    image = 0
    while vertices:
        image, vertices = image | bit(renaming[lowest(vertices)]), without_lowest(vertices)
    return image


@inline_kernel
def _map_onto(regions: Ints, image: int, target: int, renaming: Ints, changed: Ints) -> None:
    """Follow a renaming with swaps within the regions that turn `image` into `target`, which has its shape."""
    for v in range(len(renaming)):
        changed[v] = renaming[v]
    while image != target:
        a = lowest(image & ~target)
        b = lowest(target & ~image & regions[a])
        for v in range(len(changed)):
            changed[v] ^= (a ^ b) * ((changed[v] == a) | (changed[v] == b))
        image ^= bit(a) | bit(b)


@kernel
def _write_copy(state: ProofState, vertices: int, depth: int, image: int) -> None:
    write(state, COPY)
    write(state, state.n + 3)
    write(state, image)  # the struck set that the copy rests on, for trimming
    write(state, vertices)
    write(state, depth)
    for name in state.renamings[depth]:
        write(state, name)
