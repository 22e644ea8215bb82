"""The arrays of a search: where it stands in its tree, the steps that it has yet to hand over, and scratch space."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.jit import inline_kernel

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Sets = NDArray[np.int32]  # vertex sets as bit masks; narrow, so that more fit a vector register
widen: Any = np.int64  # from an entry of `Sets` to the word that the kernels on bits take

STANDING = 255  # in `Path.struck_at`: not struck at any depth
MOST = 128  # the linear programme has at most so many cuts, and so many sets
DEPTH, FLOOR, STEPS, WRITTEN = range(4)
TRY, COPY, WEIGH, SCARCE = range(4)  # the kinds of step; the last two end a node


class Path(NamedTuple):
    """All that decides how a search goes on. A node's depth is the number of sets in its family."""

    counters: Ints  # the DEPTH; the FLOOR, whose node ends this search; the STEPS taken; the words WRITTEN to the log
    family: Ints  # [depth]: the set that is being tried there
    refuted: Ints  # [depth]: how many sets were tried there before it
    struck_at: NDArray[np.uint8]  # [set]: the depth at which it was struck, or STANDING
    cuts: Ints  # [depth, i]: the cuts that were tight in the node's last linear programme, then a 0
    sets: Ints  # [depth, i]: the sets that it used, then a 0


class Programme(NamedTuple):
    """The linear programme of the current node: how many candidates fit the cuts, in fractions."""

    cuts: Ints
    sets: Ints
    duals: Floats  # [cut]
    amounts: Floats  # [set]
    tight: Ints  # the cuts whose duals round to a weight above 0
    weights: Ints  # those weights
    table: Floats  # the rest is scratch
    guess: NDArray[np.bool_]
    names: Ints
    solution: Floats
    by_vertex: Floats
    excess: Floats
    worst: Ints
    items: Ints
    loads: Floats


class ProofState(NamedTuple):
    n: int
    path: Path
    lp: Programme
    listed: Sets  # [depth, i]: the node's candidates when it began, by size. Those struck since stay listed
    starts: Ints  # [depth, size]: where the sets of that size begin in the list
    regions: Ints  # [depth, v]: the vertices that lie in the same members of the family as v
    log: Sets  # steps, each as its kind, the length of the rest, and the rest
    demands: Sets  # [i]: the weighted demand of the i-th listed set
    sums: Sets  # the rest is scratch
    renamings: Ints
    cursors: Ints
    used: NDArray[np.bool_]


def first_path(n: int, k: int) -> Path:
    cuts, sets = np.zeros((2, k + 1, MOST + 1), np.int64)
    family, refuted = np.zeros((2, k + 1), np.int64)
    return Path(np.zeros(4, np.int64), family, refuted, np.full(2**n, STANDING, np.uint8), cuts, sets)


def sets_by_size(n: int) -> Sets:
    """All sets of two or more vertices, the smallest first."""
    every = np.arange(2**n, dtype=np.int32)
    return every[np.bitwise_count(every).argsort(kind="stable")][n + 1 :]


def new_sums() -> Sets:
    return np.zeros((2, 2**10), np.int32)


def new_state(n: int, k: int) -> ProofState:
    def ints(*shape: int) -> Ints:
        return np.zeros(shape, np.int64)

    lp = Programme(
        cuts=ints(MOST),
        sets=ints(MOST),
        duals=np.zeros(MOST),
        amounts=np.zeros(MOST),
        tight=ints(MOST),
        weights=ints(MOST),
        table=np.zeros((MOST + 2) ** 2),
        guess=np.zeros(2 * MOST, np.bool_),
        names=ints(2 * MOST),
        solution=np.zeros(2 * MOST),
        by_vertex=np.zeros((2, n)),
        excess=np.zeros(2 * n + 2),
        worst=ints(2 * n + 2),
        items=ints(MOST + k),
        loads=np.zeros(MOST + k),
    )
    every = sets_by_size(n)
    state = ProofState(
        n=n,
        path=first_path(n, k),
        lp=lp,
        listed=np.zeros((k + 1, len(every)), np.int32),  # a row takes up memory only once it is used
        starts=ints(k + 1, n + 2),
        regions=ints(k + 1, n),
        log=np.zeros(2**18, np.int32),
        demands=np.zeros(len(every), np.int32),
        sums=new_sums(),
        renamings=ints(k + 2, n),
        cursors=ints(k + 2),
        used=np.zeros(k + MOST, np.bool_),
    )
    state.listed[0], state.regions[0] = every, 2**n - 1
    state.starts[0] = np.searchsorted(np.bitwise_count(every), np.arange(n + 2))
    return state


@inline_kernel
def write(state: ProofState, word: int) -> None:
    """Add a word to the log."""
    state.log[state.path.counters[WRITTEN]] = word
    state.path.counters[WRITTEN] += 1


@inline_kernel
def length(row: Ints) -> int:
    """How many entries come before the first 0."""
    count = 0
    while row[count]:
        count += 1
    return count
