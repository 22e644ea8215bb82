"""A family up to the names of its vertices: its Venn diagram, which lists for each vertex the sets that hold it."""

import numpy as np

from kcolor.kernel.jit import kernel
from kcolor.proofs.cuts.counting import Ints

MOST_SETS = 15  # so that a region of the diagram, with a leading 1, fits 16 bits
_BEAM = 24


def diagram(n: int, family: Ints) -> bytes:
    """Families with the same diagram are isomorphic. The converse holds but for very symmetric ones."""
    beams = np.empty((2, _BEAM, n + 1), np.int64)
    _order_sets(family, beams)
    regions = beams[len(family) % 2, 0, :n].astype(np.uint16)
    regions.sort()
    return regions.tobytes()


@kernel
def _order_sets(family: Ints, beams: Ints) -> None:
    """Put the sets in an order that does not depend on the names: always next a set that gives the highest score.

    A beam holds the orders tied so far, each as the region of every vertex and then the mask of the sets it has used.
    """
    n, width = beams.shape[2] - 1, 1
    for v in range(n):
        beams[0, 0, v] = 1
    beams[0, 0, n] = 0
    for step in range(len(family)):
        old, new = beams[step % 2], beams[1 - step % 2]
        best, tied = -1, 0
        for b in range(width):
            for i, vertices in enumerate(family):
                if old[b, n] >> i & 1:
                    continue
                score = 0
                for v in range(n):
                    region = old[b, v]
                    score += (vertices >> v & 1) * (region * region * region % 1_000_003 + 1)
                if score > best:
                    best, tied = score, 0
                if score == best and tied < len(new):
                    for v in range(n):
                        new[tied, v] = 2 * old[b, v] + (vertices >> v & 1)
                    new[tied, n] = old[b, n] | 1 << i
                    tied += 1
        width = tied
