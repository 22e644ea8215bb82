"""Rule P4: a table of families that no colouring contains, recognised under other names for their vertices.

A family is stored whole, after a permutation of the vertices. If two copies get different permutations, or an entry
is overwritten, the search only repeats some work.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import bit, lowest, popcount, shift_right, without_lowest
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.proofs.prices.trees import Words

LONGEST = 16  # longer families are not stored
_ROWS = 2**20  # 32 MB


class DeadEnds(NamedTuple):
    table: NDArray[np.uint16]  # [row]: a relabelled family, sorted and padded with zeros
    stored: Words  # [length]: how many families of that length were stored
    part: Words  # scratch: a subfamily
    form: Words  # scratch: the same, relabelled
    label: Words  # [v]: scratch
    refined: Words  # [v]: scratch
    member: Words  # [v]: scratch, the sets that hold v


def new_dead_ends(n: int) -> DeadEnds:
    by_length = (np.zeros(LONGEST + 1, np.int64) for _ in range(3))
    by_vertex = (np.zeros(n, np.int64) for _ in range(3))
    return DeadEnds(np.zeros((_ROWS, LONGEST), np.uint16), *by_length, *by_vertex)


@kernel
def remember(ends: DeadEnds, family: Words) -> None:
    if len(family) <= LONGEST:
        row = relabel(ends, family)
        for i in range(LONGEST):
            ends.table[row, i] = ends.form[i]
        ends.stored[len(family)] += 1


@kernel
def holds_dead_end(ends: DeadEnds, family: Words) -> bool:
    """Whether the last set, with at most three or nearly all of the others, is a copy of a family in the table."""
    others = len(family) - 1
    if others >= LONGEST:
        return False
    for subset in range(bit(others)):
        taken = popcount(subset)
        if ends.stored[taken + 1] and (taken <= 3 or taken >= others - 1):
            rest = subset | bit(others)
            for i in range(taken + 1):
                ends.part[i], rest = family[lowest(rest)], without_lowest(rest)
            row, same = relabel(ends, ends.part[: taken + 1]), True
            for i in range(LONGEST):
                same &= ends.table[row, i] == ends.form[i]
            if same:
                return True
    return False


@kernel
def relabel(ends: DeadEnds, family: Words) -> int:
    """Write a copy of the family to `ends.form`, nearly always the same for isomorphic families. Return its row."""
    label, member, form = ends.label, ends.member, ends.form
    n = len(label)
    for v in range(n):
        label[v] = member[v] = 0
        for i in range(len(family)):
            member[v] |= (family[i] >> v & 1) << i
    for _ in range(n):
        _refine(ends, family)
        tied = -1  # of the vertices that look alike but lie in different sets, one with the least label
        for v in range(n):
            for u in range(v):
                if label[u] == label[v] and member[u] != member[v] and (tied < 0 or label[v] < label[tied]):
                    tied = v
        if tied < 0:
            break
        label[tied] += 1
    for i in range(LONGEST):
        form[i] = 0
    for v in range(n):
        rank = 0
        for u in range(n):
            rank += (label[u] < label[v]) | ((label[u] == label[v]) & (u < v))
        rest = member[v]
        while rest:
            form[lowest(rest)] |= bit(rank)
            rest = without_lowest(rest)
    for i in range(1, len(family)):
        while i and form[i - 1] > form[i]:
            form[i - 1], form[i], i = form[i], form[i - 1], i - 1
    digest = 0
    for i in range(len(family)):
        digest = _scramble(digest + form[i])
    return digest & (len(ends.table) - 1)


@inline_kernel
def _refine(ends: DeadEnds, family: Words) -> None:
    """Twice over, mix into each vertex's label the labels of the sets that hold it."""
    label, refined = ends.label, ends.refined
    for _ in range(2):
        for v in range(len(label)):
            refined[v] = label[v] = _scramble(label[v] + 1)
        for vertices in family:
            total, rest = 0, vertices
            while rest:
                total, rest = total + refined[lowest(rest)], without_lowest(rest)
            total, rest = _scramble(total), vertices
            while rest:
                label[lowest(rest)] += total
                rest = without_lowest(rest)


@inline_kernel
def _scramble(word: int) -> int:
    word *= 0x2545F4914F6CDD1D
    word = (word ^ shift_right(word, 32)) * 0x369DEA0F31A53F85
    return word ^ shift_right(word, 29)
