"""Annealing by random shifts. It suits sparse hosts, where a class must often move with all that hangs on it."""

from math import exp

from kcolor.kernel.bits import bit, popcount
from kcolor.kernel.jit import inline_kernel, kernel
from kcolor.kernel.rng import pick, uniform
from kcolor.solvers.hosts.partition import (
    DEADLINE,
    FAULTS,
    STEPS,
    K,
    Partition,
    open_class,
    random_arc,
    record_success,
    shift,
    side,
)
from kcolor.solvers.sets.anneal import unmet_change


@kernel
def anneal_shifts(partition: Partition, temperature: float, until: int) -> None:
    """Make proposals up to step `until`, the attempt's deadline, or a valid colouring with more classes."""
    counts = partition.counts
    while counts[STEPS] < min(until, counts[DEADLINE]):
        counts[STEPS] += 1
        if counts[FAULTS]:
            _propose(partition, temperature)
        elif record_success(partition):
            return
        elif open_class(partition) >= 0:
            for c in range(counts[K]):
                counts[FAULTS] += unmet_change(partition.sets, c, -1, partition.sets[c])


@inline_kernel
def _propose(partition: Partition, temperature: float) -> None:
    """Try a shift: a class at u takes the edge uv, and all of its owner that hangs on u."""
    sets, k = partition.sets, partition.counts[K]
    u, v = random_arc(partition)
    taker, giver = partition.color[u, pick(partition.rng, partition.adjacent[u])], partition.color[u, v]
    if taker == giver:
        return
    kept = side(partition, v, u)
    if popcount(kept) < 2:
        return
    old = sets[taker]
    new = old | bit(v) | sets[giver] & ~kept
    rise = unmet_change(sets, k, old, new)
    sets[taker] = new
    rise += unmet_change(sets, k, sets[giver], kept)
    sets[taker] = old
    if rise <= 0 or uniform(partition.rng) < exp(-rise / temperature):
        shift(partition, taker, u, v, kept)
        partition.counts[FAULTS] += rise
