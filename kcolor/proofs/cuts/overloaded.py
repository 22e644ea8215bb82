"""A local search for cuts of which some amounts of sets demand too many edges. One that it misses only costs time."""

from kcolor.kernel.bits import bit, lowest, popcount, without_lowest
from kcolor.kernel.jit import kernel
from kcolor.proofs.cuts.state import Floats, Ints, Programme


@kernel
def find_overloaded(n: int, lp: Programme, sets: Ints, amounts: Floats) -> None:
    """For each size and kind of cut, put the worst one found in `lp.worst`, and the edges it lacks in `lp.excess`."""
    degrees = lp.by_vertex[0]
    for i in range(len(lp.excess)):
        lp.excess[i] = 0.0
    for v in range(n):
        degrees[v] = 0.0
        for j in range(len(sets)):
            degrees[v] += amounts[j] * (sets[j] >> v & 1)
    busiest = 0
    for start in range(n + len(sets)):
        if start < n:
            best = -1
            for v in range(n):
                if not busiest >> v & 1 and (best < 0 or degrees[v] > degrees[best]):
                    best = v
            busiest |= bit(best)
        for within in range(2):
            _climb(n, lp, sets, amounts, busiest if start < n else sets[start - n], within)


@kernel
def _climb(n: int, lp: Programme, sets: Ints, amounts: Floats, vertices: int, within: int) -> None:
    """Add or drop the vertex that overloads the cut at (or within) the vertices most, while there is one."""
    degrees, gains = lp.by_vertex[0], lp.by_vertex[1]
    for _ in range(n):
        a = popcount(vertices)
        excess = -float(a * (a - 1) // 2 + (0 if within else a * (n - a)))
        for v in range(n):
            held = vertices >> v & 1
            if within:
                gains[v] = a - 1 if held else -a
            else:
                gains[v] = n - a - degrees[v] if held else degrees[v] - (n - a - 1)
                excess += held * degrees[v]
        for j in range(len(sets)):
            outside = sets[j] & ~vertices
            if not without_lowest(outside):
                load = amounts[j] * (popcount(sets[j]) - 1 if within else -1)
                if outside:
                    gains[lowest(outside)] += load
                else:
                    excess, rest = excess + load, sets[j]
                    while rest:
                        gains[lowest(rest)] -= load
                        rest = without_lowest(rest)
        slot = 2 * a + within
        if excess > lp.excess[slot]:
            lp.excess[slot], lp.worst[slot] = excess, ~vertices if within else vertices
        best = 0
        for v in range(n):
            if gains[v] > gains[best]:
                best = v
        if gains[best] < 1e-6 or (within and a <= 3):
            return
        vertices ^= bit(best)
