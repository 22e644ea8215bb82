"""The second-moment bound for the pseudoachromatic index of K_n, and so for the achromatic.

The numbers in brackets are the steps of the proof in docs/results/proofs.md.
"""

from fractions import Fraction
from math import comb


def sister_moment_bound(n: int, known: int) -> int:
    """An upper bound that is at most the `known` one."""
    while refutes(n, known):
        known -= 1
    return known


def refutes(n: int, k: int) -> bool:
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
