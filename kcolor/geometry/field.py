"""Finite fields as tables."""

from dataclasses import dataclass
from itertools import product

Table = list[list[int]]


@dataclass(frozen=True)
class Field:
    """GF(p^e). An element is a polynomial over GF(p), numbered by reading its coefficients as digits in base p."""

    plus: Table
    times: Table


def prime_power(q: int) -> tuple[int, int] | None:
    """The prime p and the exponent e with q = p^e, if there are any."""
    if q < 2:
        return None
    p = next(divisor for divisor in range(2, q + 1) if q % divisor == 0)
    return next(((p, e) for e in range(1, q.bit_length() + 1) if p**e == q), None)


def finite_field(p: int, e: int) -> Field:
    """Try each rule x^e = r(x) in turn: the quotient ring is a field when it has no zero divisors."""
    elements = list(product(range(p), repeat=e))  # the highest coefficient first
    number = {element: index for index, element in enumerate(elements)}
    plus = [[number[tuple((x + y) % p for x, y in zip(a, b, strict=True))] for b in elements] for a in elements]
    rings = ([[number[_multiply(a, b, rule, p)] for b in elements] for a in elements] for rule in elements)
    return Field(plus, next(times for times in rings if all(0 not in row[1:] for row in times[1:])))


def _multiply(a: tuple[int, ...], b: tuple[int, ...], rule: tuple[int, ...], p: int) -> tuple[int, ...]:
    """Horner's scheme, with `rule` in place of x^e."""
    total = (0,) * len(a)
    for coefficient in b:
        carry, shifted = total[0], (*total[1:], 0)
        total = tuple((s + carry * r + coefficient * x) % p for s, r, x in zip(shifted, rule, a, strict=True))
    return total
