"""The second-moment bounds, for ψ_c(n) and for the sister indices: k colours need too large colour degrees.

The numbers in brackets are the steps of the proofs in docs/results/proofs.md. All arithmetic is exact.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate
from math import comb, isqrt

from kcolor.bounds.degree import degree_caps, last_unrefuted, least_class_size, rises

UNIT = 256  # z and c are whole multiples of its inverse, and the code holds them multiplied by it


def square_sum_upper(n: int) -> int:
    """Our bound √S + n − 1, where S = 1² + … + (n − 1)². It is below n^1.5/√3 + n."""
    return isqrt((n - 1) * n * (2 * n - 1) // 6) + n - 1


def second_moment_bound(n: int, smaller: Sequence[int]) -> int:
    """An upper bound on ψ_c(n), given upper bounds `smaller[a]` on ψ_c(a) for 0 ≤ a < n."""
    return last_unrefuted(lambda k: moments_refute(n, k, smaller), smaller)


def bisected_bound(n: int, smaller: Sequence[int], known: int) -> int:
    """`second_moment_bound`, but at most `known`, and without a guess from `smaller`, which may be loose."""
    return bisect_left(range(known + 1), True, lo=n, key=lambda k: moments_refute(n, k, smaller)) - 1


def moments_refute(n: int, k: int, smaller: Sequence[int]) -> bool:
    """Whether either bound rules out k colours [14]."""
    size = least_class_size(n, k, smaller)
    if size is None:
        return True
    caps = degree_caps(n, k, size, smaller)
    squares = sum(rise * rise for rise in rises(caps))
    if plain_refutes(n, k, squares):
        return True
    span = z_range(n, k, squares)
    return span is not None and truncated_refutes(k, caps, *span)


def plain_refutes(n: int, k: int, squares: int) -> bool:
    """Whether the plain bound applies, and rules out that Σ d² ≤ squares [11]."""
    ks = comb(n, 2) + k
    return ks >= 3 * k and k >= 2 * (n - 1) and squares * (ks * ks - ks * k + k * k) < (k * ks) ** 2


def z_range(n: int, k: int, squares: int) -> tuple[int, int] | None:
    """Two numbers between which z lies if Σ d² ≤ squares; None if [12] does not apply."""
    rho = squares - k * k
    if k < n or 3 * rho >= k * k or rho >= (k - n + 1) ** 2:
        return None
    high = max(2 * UNIT, -(-UNIT * (comb(n, 2) + k) // k))

    def passes(z: int) -> bool:
        """Whether f(z) > k²/ρ, which is false at z = 2."""
        return rho * _quadratic(z) > k * k * UNIT * (z - UNIT)

    return bisect_right(range(high + 1), False, lo=2 * UNIT, key=passes) - 1, high


def truncated_refutes(k: int, caps: Sequence[int], low: int, high: int) -> bool:
    """Whether for every z from `low` to `high` there is a c for which no degrees under the caps obey [13]."""
    degrees = sorted(rises(caps), reverse=True)

    def fails(c: int, goal: int) -> bool:
        return sum(map(truncated_square(c), degrees)) < goal

    waiting = [(low, high)]
    for low, high in waiting:  # it grows
        middle = (low + high) // 2
        c = _sharpest_c(k, degrees, middle)
        # `least_sum` is concave in z, so it is least at an end.
        if not fails(c, min(least_sum(k, c, low), least_sum(k, c, high))):
            if high - low < 2 or not fails(c, least_sum(k, c, middle)):
                return False
            waiting += (low, middle), (middle, high)
    return True


def truncated_square(c: int) -> Callable[[int], int]:
    """φ_c(d) = d² − (d − c)₊², multiplied by UNIT⁴."""
    return lambda d: UNIT**2 * ((d * UNIT) ** 2 if d * UNIT <= c else c * (2 * d * UNIT - c))


def least_sum(k: int, c: int, z: int) -> int:
    """The right side of [13], 2ckz − c²(z² − z + 1), multiplied by UNIT⁴."""
    return 2 * c * k * z * UNIT**2 - c * c * _quadratic(z)


def _sharpest_c(k: int, degrees: Sequence[int], z: int) -> int:
    """Where [13] comes nearest to failing: the larger root of kz − c(z² − z + 1) − Σ (d − c)₊. Any c ≥ 0 is sound."""
    quadratic = _quadratic(z)
    largest = zip(range(0, quadratic, UNIT**2), accumulate(degrees, initial=0), strict=False)
    return max(0, min((k * z - total * UNIT) * UNIT**2 // (quadratic - count) for count, total in largest))


def _quadratic(z: int) -> int:
    """z² − z + 1, multiplied by UNIT²."""
    return z * z - z * UNIT + UNIT**2


def sister_moment_bound(n: int, known: int) -> int:
    """An upper bound that is at most the `known` one."""
    while sister_moments_refute(n, known):
        known -= 1
    return known


def sister_moments_refute(n: int, k: int) -> bool:
    """Whether the argument rules out k colours [16]. It needs n ≤ k ≤ C(n,2)."""
    if not n <= k <= comb(n, 2):
        return False
    least = least_reciprocal_sum(n, k)
    if least is None:
        return True
    s = Fraction(n * (n - 1), k)
    breaks_first_case = least > s * s / (s - 1) - 1
    breaks_second_case = n * (n - 1) ** 2 - k * k < (k - n + 1) ** 2 * (s - 1)
    return breaks_first_case and breaks_second_case


def least_reciprocal_sum(n: int, k: int) -> Fraction | None:
    """A lower bound on H, from classes whose sizes are as equal as can be; None if the smallest misses a class [15]."""
    size, larger = divmod(comb(n, 2), k)
    most_r = 2 * size * (n - 1) - k
    if most_r < 1:
        return None
    return Fraction(k - larger, most_r) + Fraction(larger, most_r + 2 * (n - 1))
