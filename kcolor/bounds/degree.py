"""The degree bound: k colours need more meetings than the caps on the sums of the colour degrees allow.

The numbers in brackets are the steps of the proofs in docs/results/proofs.md.
`smaller[a]` is an upper bound on ψ_c(a), a < n.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise
from math import comb, isqrt

_SCALE = 2**16  # fractions are rounded down to multiples of its inverse


def last_unrefuted(refutes: Callable[[int], bool], smaller: Sequence[int]) -> int:
    """A k that is not refuted while k + 1 is. By [1] it is an upper bound for the n that follows `smaller`."""
    k = max(1, 2 * smaller[-1] - smaller[-2])  # a guess
    if refutes(k + 1):
        while refutes(k):
            k -= 1
        return k
    while not refutes(k + 2):
        k += 1
    return k + 1


def degree_cap(n: int, k: int, a: int, size: int, smaller: Sequence[int]) -> int:
    """The most that the colour degrees of a vertices add up to, if no class has fewer than `size` vertices [3]."""
    inside = 0 if a < size else min(k, comb(a, 2) // (size - 1), smaller[a] if a < n else k)
    return min(a * (n - 1), comb(n, 2) - comb(n - a, 2) + inside)


def least_class_size(n: int, k: int, smaller: Sequence[int]) -> int | None:
    """The fewest vertices with which a smallest class can meet all others; None if that rules out k colours [4]."""
    size = next((s for s in range(2, n + 1) if degree_cap(n, k, s, s, smaller) >= k + s - 1), None)
    return None if size is None or k * (size - 1) > comb(n, 2) else size


def degree_caps(n: int, k: int, size: int, smaller: Sequence[int]) -> list[int]:
    """The caps for a = 0, …, n."""
    return [degree_cap(n, k, a, size, smaller) for a in range(n + 1)]


def rises(caps: Sequence[int]) -> list[int]:
    """The differences of the caps. No degrees under the caps have a larger convex, rising sum than these [7]."""
    return [after - before for before, after in pairwise(caps)]


def can_reach(caps: Sequence[int], value: Callable[[int], int], goal: int) -> bool:
    """Whether some d_1 ≥ … ≥ d_n ≥ 0 with d_1 + … + d_a ≤ caps[a] has Σ value(d_a) ≥ goal [7].

    The caps never fall. `value` is convex, never falls, and is 0 at 0.
    """
    n = len(caps) - 1
    values = {degree: value(degree) for degree in range(max(rises(caps)) + 1)}
    out_of_reach: dict[tuple[int, int, int], int] = {}

    def ceiling(a: int, total: int, last: int) -> int:
        """What later degrees up to `last` give if each prefix takes all it may: falling ones give no more."""
        reached, before = 0, total
        for cap in caps[a + 1 :]:
            total += last
            now = cap if cap < total else total
            reached, before = reached + values[now - before], now
        return reached

    def extends(a: int, total: int, last: int, needed: int) -> bool:
        if needed <= 0:
            return True
        if a == n or out_of_reach.get((a, total, last), needed + 1) <= needed:
            return False
        for degree in range(min(last, caps[a + 1] - total), 0, -1):
            if ceiling(a, total, degree) < needed:
                break
            if extends(a + 1, total + degree, degree, needed - values[degree]):
                return True
        out_of_reach[a, total, last] = needed
        return False

    return extends(0, 0, caps[1], goal)


def degree_bound(n: int, smaller: Sequence[int]) -> int:
    """An upper bound on ψ_c(n), given upper bounds `smaller[a]` on ψ_c(a) for 0 ≤ a < n."""
    return last_unrefuted(lambda k: degree_refutes(n, k, smaller), smaller)


def degree_refutes(n: int, k: int, smaller: Sequence[int]) -> bool:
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
