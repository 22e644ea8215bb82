"""The degree bound: k colours need more meetings than the vertices can host.

The numbers in brackets are the steps of the proof in docs/proofs.md.
"""

from bisect import bisect_left
from collections.abc import Sequence
from math import comb, isqrt

_SCALE = 2**16  # fractions are rounded down to multiples of its inverse


def degree_bound(n: int, smaller: Sequence[int]) -> int:
    """An upper bound on ψ_c(n), given upper bounds `smaller[a]` on ψ_c(a) for 0 ≤ a < n."""
    # Bisection ends on a k that is refuted, or on C(n,2) + 1; by [1] that settles all larger k too.
    first = smaller[n - 1] + 1
    return bisect_left(range(comb(n, 2) + 1), True, lo=first, key=lambda k: refutes(n, k, smaller)) - 1


def refutes(n: int, k: int, smaller: Sequence[int]) -> bool:
    """Whether the argument rules out k colours [7]."""
    size = least_class_size(n, k, smaller)
    if size is None or k * (size - 1) > comb(n, 2):
        return True
    caps = [degree_cap(n, k, a, size, smaller) for a in range(n + 1)]
    surplus = least_surplus(n, k, size, caps[size])
    return not can_host(caps, comb(k, 2) + (surplus + 1) // 2)


def degree_cap(n: int, k: int, a: int, size: int, smaller: Sequence[int]) -> int:
    """The most that the colour degrees of a vertices add up to, if no class has fewer than `size` vertices [3]."""
    inside = 0 if a < size else min(k, comb(a, 2) // (size - 1), smaller[a] if a < n else k)
    return min(a * (n - 1), comb(n, 2) - comb(n - a, 2) + inside)


def least_class_size(n: int, k: int, smaller: Sequence[int]) -> int | None:
    """The fewest vertices with which a smallest class can meet all others [4]; None if even n are too few."""
    return next((s for s in range(2, n + 1) if degree_cap(n, k, s, s, smaller) >= k + s - 1), None)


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


def can_host(caps: Sequence[int], meetings: int) -> bool:
    """Whether some d_1 ≥ … ≥ d_n ≥ 0 with d_1 + … + d_a ≤ caps[a] has Σ C(d_a,2) ≥ meetings. The caps never fall."""
    n = len(caps) - 1
    out_of_reach: dict[tuple[int, int, int], int] = {}

    def ceiling(a: int, total: int, last: int) -> int:
        """What the later degrees host if each prefix takes all it may, falling or not: the true most is no more."""
        hosted, before = 0, total
        for b in range(a + 1, n + 1):
            now = min(caps[b], total + (b - a) * last)
            hosted, before = hosted + comb(now - before, 2), now
        return hosted

    def extends(a: int, total: int, last: int, needed: int) -> bool:
        if needed <= 0:
            return True
        if out_of_reach.get((a, total, last), needed + 1) <= needed or ceiling(a, total, last) < needed:
            return False
        for degree in range(min(last, caps[a + 1] - total), 1, -1):
            if extends(a + 1, total + degree, degree, needed - comb(degree, 2)):
                return True
        out_of_reach[a, total, last] = needed
        return False

    return extends(0, 0, caps[1], meetings)
