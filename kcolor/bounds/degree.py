"""The degree bound: k colours need more meetings than the vertices can host.

The numbers in brackets are the steps of the proof in docs/results/proofs.md.
"""

from bisect import bisect_left
from collections.abc import Sequence
from math import comb, isqrt

from kcolor.bounds.caps import can_reach, degree_caps, last_unrefuted, least_class_size

_SCALE = 2**16  # fractions are rounded down to multiples of its inverse


def degree_bound(n: int, smaller: Sequence[int]) -> int:
    """An upper bound on ψ_c(n), given upper bounds `smaller[a]` on ψ_c(a) for 0 ≤ a < n."""
    return last_unrefuted(lambda k: refutes(n, k, smaller), smaller)


def refutes(n: int, k: int, smaller: Sequence[int]) -> bool:
    """Whether the argument rules out k colours [7]."""
    size = least_class_size(n, k, smaller)
    if size is None:
        return True
    caps = degree_caps(n, k, size, smaller)
    surplus = least_surplus(n, k, size, caps[size])
    return not can_reach(caps, lambda degree: comb(degree, 2), comb(k, 2) + (surplus + 1) // 2)


def least_surplus(n: int, k: int, size: int, cap: int) -> int:
    """A lower bound on Σ x_i, the meetings beyond the first of each ordered pair of classes [6].

    No class has fewer than `size` vertices, and the degrees of `size` vertices add up to at most `cap`.
    """

    def bound(mu: int) -> int:
        def cheapest(t: int, most: int) -> int:
            # r + μt/r is convex in r = t + x, and least at √(μt)
            near = (max(t, min(most, isqrt(mu * t) + up)) for up in (0, 1))
            return min(_SCALE * (r - t) + _SCALE * mu * t // r for r in near)

        return k * min(cheapest(size - 1, cap - k), cheapest(size, k * n)) - _SCALE * mu * n

    # Every μ ≥ 0 gives a bound. They are concave in μ but for rounding, so the best is where they stop rising.
    best = bisect_left(range(2 * size * (k // n + 1) ** 2), True, key=lambda mu: bound(mu + 1) <= bound(mu))
    return max(0, -(-bound(best) // _SCALE))
