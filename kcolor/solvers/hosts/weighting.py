"""A local search with weights on the pairs of classes.

Each move looks at the shifts that bring one unmet pair together, and makes the one that leaves the least weight unmet.
When none lowers that weight, the unmet pairs gain weight. Gained weight is halved from time to time.
"""

from math import exp
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import bit, lowest, popcount, without_lowest
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import Rng, below, uniform
from kcolor.model.coloring import Coloring
from kcolor.solvers.hosts.partition import (
    ATTEMPT,
    BEST_K,
    DEADLINE,
    FAULTS,
    PATIENCE,
    STEPS,
    K,
    Partition,
    Words,
    clear,
    load_best,
    load_star,
    new_partition,
    open_class,
    record_success,
    shift,
    side,
)

_BASE, _GAIN = 100, 40  # the weight of a pair at first, and what it gains at a time
_NO_SHIFT = 2**62

# The entries of `PairWeights.counts`. A move costs a step for each shift that it weighs, _OWED until taken.
_MOVES, _OWED, _GAINED = range(3)

_FIRST_PATIENCE = 20_000
_MEMORIES = 0.025, 0.075, 0.05, 0.15, 0.04  # of successive attempts
_TEMPERATURE = 0.1
_STAR_EVERY = 6  # of so many attempts, one begins from a star


class PairWeights(NamedTuple):
    weight: Words  # [c, d]: what the pair has beyond _BASE
    unmet: NDArray[np.int16]  # the pairs that do not meet, as the first FAULTS rows
    barred: Words  # [c, v]: the move before which c may not gain or lose v again
    shifted_at: Words  # [u, v]: the move that last shifted this edge; of equal shifts, the one longest ago wins
    counts: Words


class Shift(NamedTuple):
    rise: int
    shifted_at: int
    taker: int
    u: int
    v: int
    kept: int


def new_weights(partition: Partition) -> PairWeights:
    capacity, n = partition.neighbors.shape
    return PairWeights(
        weight=np.zeros((capacity, capacity), np.int64),
        unmet=np.zeros((capacity * capacity // 2, 2), np.int16),
        barred=np.zeros((capacity, n), np.int64),
        shifted_at=np.zeros((n, n), np.int64),
        counts=np.zeros(3, np.int64),
    )


@kernel
def weigh_shifts(partition: Partition, weights: PairWeights, temperature: float, memory: float, until: int) -> None:
    """Make moves up to step `until`, the attempt's deadline, or a valid colouring with more classes.

    The weights are halved whenever they have gained `memory` times for each pair of classes.
    """
    counts, own = partition.counts, weights.counts
    while counts[STEPS] < min(until, counts[DEADLINE]):
        if own[_OWED]:
            paid = min(own[_OWED], min(until, counts[DEADLINE]) - counts[STEPS])
            counts[STEPS] += paid
            own[_OWED] -= paid
            continue
        counts[STEPS] += 1
        if counts[FAULTS]:
            _move(partition, weights, temperature, memory)
        elif record_success(partition):
            return
        else:
            giver = open_class(partition)
            if giver >= 0:
                _list_unmet(partition, weights, giver)
                _list_unmet(partition, weights, counts[K] - 1)


@inline_kernel
def _move(partition: Partition, weights: PairWeights, temperature: float, memory: float) -> None:
    weights.counts[_MOVES] += 1
    pair = weights.unmet[below(partition.rng, partition.counts[FAULTS])]
    best = Shift(_NO_SHIFT, 0, 0, 0, 0, 0)
    for end in range(2):
        best = _best_shift(partition, weights, pair[end] + 0, partition.sets[pair[1 - end]], best)
    if best.rise <= 0 or uniform(partition.rng) < exp(-best.rise / (_BASE * temperature)):
        _make(partition, weights, best)
    if best.rise >= 0:
        _raise_weights(partition, weights, memory)


@inline_kernel
def _best_shift(partition: Partition, weights: PairWeights, taker: int, goal: int, best: Shift) -> Shift:
    """The better of `best` and the shifts that bring a class one edge nearer to a set of vertices."""
    sets, now = partition.sets, weights.counts[_MOVES]
    old = sets[taker]
    beside = _around(partition, old)
    while not goal & beside:
        goal |= _around(partition, goal)
    heads = goal & beside
    while heads:
        v, heads = lowest(heads), without_lowest(heads)
        if weights.barred[taker, v] > now:
            continue
        tails = partition.adjacent[v] & old
        by_v = _weight_between(partition, weights, taker, old, old | bit(v))
        while tails:
            u, tails = lowest(tails), without_lowest(tails)
            weights.counts[_OWED] += 1
            giver = partition.color[u, v]
            whole, kept = sets[giver], side(partition, u, v)
            rise = -by_v
            if kept != whole:  # the giver keeps the larger side
                if 2 * popcount(kept) + (now & 1) <= popcount(whole):
                    kept ^= whole
                if popcount(kept) < 2 or weights.barred[giver, v if kept & bit(u) else u] > now:
                    continue
                new = old | bit(v) | whole & ~kept
                if new != old | bit(v):
                    rise = -_weight_between(partition, weights, taker, old, new)
                sets[taker] = new
                rise += _weight_between(partition, weights, giver, kept, whole)
                sets[taker] = old
            if rise < best.rise or (rise == best.rise and weights.shifted_at[u, v] < best.shifted_at):
                best = Shift(rise, weights.shifted_at[u, v], taker, u, v, kept)
    return best


@inline_kernel
def _weight_between(partition: Partition, weights: PairWeights, c: int, smaller: int, larger: int) -> int:
    """The weight of the pairs of c that meet if it has the larger set, but not if it has the smaller."""
    sets, weight, total = partition.sets, weights.weight[c], 0
    for d in range(partition.counts[K]):
        total += (_BASE + weight[d]) & -int((sets[d] & smaller == 0) & (sets[d] & larger != 0))
    return total


@inline_kernel
def _around(partition: Partition, vertices: int) -> int:
    """The neighbours of a set's vertices."""
    found = 0
    while vertices:
        found |= partition.adjacent[lowest(vertices)]
        vertices = without_lowest(vertices)
    return found


@inline_kernel
def _make(partition: Partition, weights: PairWeights, chosen: Shift) -> None:
    u, v, now = chosen.u, chosen.v, weights.counts[_MOVES]
    giver = partition.color[u, v]
    lost = partition.sets[giver] & ~chosen.kept
    while lost:
        weights.barred[giver, lowest(lost)] = now + 1 + below(partition.rng, 3)
        lost = without_lowest(lost)
    weights.barred[chosen.taker, v] = now + 1 + below(partition.rng, 3)
    weights.shifted_at[u, v] = weights.shifted_at[v, u] = now
    shift(partition, chosen.taker, u, v, chosen.kept)
    _list_unmet(partition, weights, chosen.taker)
    _list_unmet(partition, weights, giver)


@kernel
def _list_unmet(partition: Partition, weights: PairWeights, c: int) -> None:
    """Bring the unmet pairs of one class up to date."""
    unmet, listed = weights.unmet, 0
    for row in range(partition.counts[FAULTS]):
        if unmet[row, 0] != c and unmet[row, 1] != c:
            unmet[listed, 0], unmet[listed, 1] = unmet[row, 0], unmet[row, 1]
            listed += 1
    for d in range(partition.counts[K]):
        if not partition.sets[c] & partition.sets[d]:
            unmet[listed, 0], unmet[listed, 1] = c, d
            listed += 1
    partition.counts[FAULTS] = listed
    weights.counts[_OWED] += 1


@inline_kernel
def _raise_weights(partition: Partition, weights: PairWeights, memory: float) -> None:
    weight, k = weights.weight, partition.counts[K]
    for row in range(partition.counts[FAULTS]):
        c, d = weights.unmet[row, 0], weights.unmet[row, 1]
        weight[c, d] = weight[d, c] = weight[c, d] + _GAIN
    weights.counts[_GAINED] += partition.counts[FAULTS]
    if weights.counts[_GAINED] > memory * k * (k - 1) / 2:
        weights.counts[_GAINED] = 0
        weights.counts[_OWED] += k * k // 256
        for c in range(k):
            for d in range(k):
                weight[c, d] >>= 1


class Weighting:
    """The search with weights, in attempts of growing patience.

    An attempt begins from the best colouring, or from a star: by turns at the largest degree, and anywhere.
    """

    stride = 1

    def __init__(self, floor: Coloring, rng: Rng, temperature_factor: float) -> None:
        self._n, self._problem, self._temperature = floor.n, floor.problem, float(temperature_factor) * _TEMPERATURE
        self._partition = new_partition(floor.n, floor.problem.edges(floor.n), rng)
        self._hub = int(np.bincount(self._partition.arcs[:, 0]).argmax())
        self._partition.counts[PATIENCE] = _FIRST_PATIENCE
        self._weights = new_weights(self._partition)
        self.state = self._partition, self._weights
        self.adopt(floor)
        self._compile()

    @property
    def steps(self) -> int:
        return int(self._partition.counts[STEPS])

    @property
    def best_k(self) -> int:
        return int(self._partition.counts[BEST_K])

    def best(self) -> Coloring:
        return Coloring(self._n, self._partition.best.tolist(), problem=self._problem)

    def adopt(self, coloring: Coloring) -> None:
        self._partition.best[:], self._partition.counts[BEST_K] = coloring.colors, coloring.k

    def advance(self, until: int) -> None:
        counts, best_k = self._partition.counts, self.best_k
        while self.steps < until and self.best_k == best_k:
            if self.steps == counts[DEADLINE]:
                self._begin_attempt()
            self._search(int(counts[ATTEMPT]), until)

    def _begin_attempt(self) -> None:
        partition, counts = self._partition, self._partition.counts
        clear(partition)
        stars, since_star = divmod(int(counts[ATTEMPT]), _STAR_EVERY)
        if since_star:
            load_best(partition)
        elif stars % 2:
            load_star(partition, partition.arcs[below(partition.rng, len(partition.arcs)), 0])
        else:
            load_star(partition, self._hub)
        counts[ATTEMPT] += 1
        counts[PATIENCE] += counts[PATIENCE] // 8
        counts[DEADLINE] = counts[STEPS] + counts[PATIENCE]

    def _search(self, attempt: int, until: int) -> None:
        """Go on with the attempt of this number."""
        weigh_shifts(self._partition, self._weights, self._temperature, _MEMORIES[attempt % len(_MEMORIES)], until)

    def _compile(self) -> None:
        """Compile the kernels, so that no run is charged for it. The first attempt clears what this leaves."""
        load_best(self._partition)
        clear(self._partition)
        load_star(self._partition, self._hub)
        below(self._partition.rng, 1)
        self._search(0, 0)
