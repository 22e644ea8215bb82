"""The terms of the fitness for the arboricity, where classes are forests and any two must hold a cycle together.

A graph has edges − vertices + components independent cycles. Unlike the other terms, these are counted afresh.
"""

from kcolor.kernel.bits import bit, lowest, popcount, without_lowest
from kcolor.solvers.genetic.inner import inner_kernel
from kcolor.solvers.genetic.population import PARTS, SIZE, Population, neighbors


@inner_kernel
def _cycles_in(population: Population, slot: int, color: int) -> int:
    edges, parts = population.classes[slot, color, SIZE], population.classes[slot, color, PARTS]
    return edges - popcount(population.vertices[slot, color]) + parts


@inner_kernel
def _forests_hold_a_cycle(population: Population, slot: int, first: int, second: int) -> bool:
    one, other = population.vertices[slot, first], population.vertices[slot, second]
    if popcount(one & other) < 2:
        return False
    edges = population.classes[slot, first, SIZE] + population.classes[slot, second, SIZE]
    parts_for_a_cycle = popcount(one | other) - edges + 1
    unreached = one | other
    while parts_for_a_cycle > 1 and unreached:  # take one component away; what is left is at least one more
        waiting = bit(lowest(unreached))
        unreached &= ~waiting
        while waiting:
            vertex = lowest(waiting)
            fresh = unreached & (
                neighbors(population, slot, first, vertex) | neighbors(population, slot, second, vertex)
            )
            unreached &= ~fresh
            waiting = without_lowest(waiting) | fresh
        parts_for_a_cycle -= 1
    return unreached != 0


@inner_kernel
def cycle_faults(population: Population, slot: int, palette: int) -> tuple[int, int]:
    """β and γ: the pairs of classes that hold no cycle together, and the independent cycles inside classes."""
    unmet = cycles = 0
    for first in range(palette):
        own_cycles = _cycles_in(population, slot, first)
        cycles += own_cycles
        if own_cycles or not population.vertices[slot, first]:
            continue
        for second in range(first):
            is_forest = population.vertices[slot, second] and not _cycles_in(population, slot, second)
            if is_forest and not _forests_hold_a_cycle(population, slot, first, second):
                unmet += 1
    return unmet, cycles
