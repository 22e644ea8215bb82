"""From the steps of a finished search to the lines of a proof log, without the steps that nothing depends on.

The steps are read backwards. A set is *wanted* while some step that is kept needs it to have been struck. Along a path
of the tree each set is struck at most once, so the step that struck a wanted set is kept, and no other.
"""

import json
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import popcount
from kcolor.kernel.jit import kernel
from kcolor.proofs.cuts.arrays import COPY, TRY, WEIGH, Ints, Sets, new_sums, sets_by_size, widen
from kcolor.proofs.cuts.demands import weigh_all, weighted_spare
from kcolor.proofs.cuts.symmetry import same_shape

Node = list[tuple[int, "Node"]]  # its steps: where each begins among the words, and the node below it if it has one


def lines_backwards(n: int, k: int, words: Sets) -> Iterator[bytes]:
    """The steps of the trimmed log as lines of JSON, the last one first."""
    every = sets_by_size(n)
    sums, demands = new_sums(), np.empty_like(every)
    wanted = np.zeros(2**n, np.bool_)

    def visit(node: Node, family: list[int], meeting: Sets, regions: Ints) -> Iterator[object]:
        for at, below in reversed(node):
            kind, rest = words[at], words[at + 2 : at + 2 + words[at + 1]].tolist()
            if kind == WEIGH:
                pairs = sorted(zip(rest[::2], rest[1::2], strict=True))
                cuts, weights = (np.array([pair[side] for pair in pairs], np.int64) for side in (0, 1))
                share = weighted_spare(n, np.array(family, np.int64), cuts, weights) // (k - len(family))
                weigh_all(n, cuts, weights, sums, meeting, demands)
                wanted[meeting[demands[: len(meeting)] <= share]] = True
                yield ["weigh", cuts.tolist(), weights.tolist()]
            elif kind == TRY:
                if _take_shape(wanted, meeting, regions, taken := rest[0]):
                    finer = regions & np.where(taken >> np.arange(n) & 1, taken, ~taken)
                    yield from visit(below, [*family, taken], meeting[meeting & taken != 0], finer)
                    yield ["try", taken]
            elif kind == COPY:
                image, taken, depth, *renaming = rest
                if _take_shape(wanted, meeting, regions, taken):
                    wanted[image] = True
                    yield ["copy", taken, depth, renaming]
            else:
                yield ["scarce", rest]

    for step in visit(_tree(words), [], every, np.full(n, 2**n - 1)):
        yield json.dumps(step, separators=(",", ":")).encode()


def _tree(words: Sets) -> Node:
    root: Node = []
    path, at = [root], 0
    while path:
        below: Node = []
        path[-1].append((at, below))
        if words[at] == TRY:
            path.append(below)
        elif words[at] != COPY:
            path.pop()
        at += 2 + int(words[at + 1])
    return root


@kernel
def _take_shape(wanted: NDArray[np.bool_], sets: Sets, regions: Ints, vertices: int) -> bool:
    """Whether any set of this one's shape was wanted. None is afterwards. The sets rise in size."""
    found = False
    for other in sets:
        if popcount(widen(other)) > popcount(vertices):
            break
        if wanted[other] and same_shape(regions, vertices, widen(other)):
            wanted[other], found = False, True
    return found
