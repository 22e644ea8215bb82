"""Bounds in closed form, and the paper's estimate, in exact integer arithmetic."""

from math import isqrt

FIRST_FORMULA_N = 8  # the published bound and the estimate are stated from here on


def formula_upper(n: int) -> int:
    """Araujo-Pardo and Rubio-Montiel's upper bound, for n ≥ 8; x is the number of edges of a smallest class."""
    return max(min(n * (n - 1) // (2 * x), (x + 1) * (2 * n - 2 * x - 1) // 2) for x in range(1, n))


def square_sum_upper(n: int) -> int:
    """Our bound √S + n − 1, where S = 1² + … + (n − 1)². It is below n^1.5/√3 + n."""
    return isqrt((n - 1) * n * (2 * n - 1) // 6) + n - 1


def estimate(n: int) -> int:
    """Theorem 5.1: ⌊n(n−1) / (√(4n−3) − 1)⌋ = ⌊n(√(4n−3) + 1) / 4⌋. It argues by averages and is no bound."""
    return (isqrt(n * n * (4 * n - 3)) + n) // 4
