"""The projective planes PG(2,q) with the colouring of Theorem 5.2, and the biplanes, whose blocks share two points."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise, product
from math import comb

from kcolor.model.checks import MAX_FILE_N, InputError
from kcolor.model.coloring import Coloring
from kcolor.model.completion import complete
from kcolor.model.problem import Edge

Table = list[list[int]]

BIPLANE_POINTS = {3: 11, 4: 16, 7: 37}  # by the order q; a block has q + 2 points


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
    """GF(p^e), by the first rule x^e = r(x) under which the quotient ring has no zero divisors."""
    elements = list(product(range(p), repeat=e))  # the highest coefficient first
    number = {element: index for index, element in enumerate(elements)}
    plus = [[number[tuple((x + y) % p for x, y in zip(a, b, strict=True))] for b in elements] for a in elements]
    rings = ([[number[_multiply(a, b, rule, p)] for b in elements] for a in elements] for rule in elements)
    return Field(plus, next(times for times in rings if all(0 not in row[1:] for row in times[1:])))


def _multiply(a: tuple[int, ...], b: tuple[int, ...], rule: tuple[int, ...], p: int) -> tuple[int, ...]:
    """The product of two polynomials by Horner's scheme, with `rule` in place of x^e."""
    total = (0,) * len(a)
    for coefficient in b:
        carry, shifted = total[0], (*total[1:], 0)
        total = tuple((s + carry * r + coefficient * x) % p for s, r, x in zip(shifted, rule, a, strict=True))
    return total


def point_count(q: int) -> int:
    """The points of a plane of order q. It has as many lines."""
    return q * q + q + 1


ORDERS = tuple(q for q in range(2, MAX_FILE_N) if point_count(q) <= MAX_FILE_N and prime_power(q))


def plane_lower(q: int) -> int:
    """The colours of `plane_coloring(q)`."""
    return (q + 1) // 2 * point_count(q)


def line_packing_limit(q: int, n: int) -> int:
    """The most colours of K_n if every class holds a line of one plane of order q. It is no bound on ψ_c(n).

    Of the edges with an end in the plane, a class that is a line alone uses q, and any other at least q + 1.
    """
    m = point_count(q)
    return (comb(m, 2) + m * (n - m) + plane_lower(q)) // (q + 1)


def lines(q: int) -> tuple[tuple[int, ...], ...]:
    """The lines of PG(2,q), each as its q + 1 points. Any two share exactly one point."""
    power = prime_power(q) if type(q) is int and q in ORDERS else None
    if power is None:
        raise InputError(
            f"a plane's order must be a prime power with q² + q + 1 ≤ {MAX_FILE_N} "
            f"({', '.join(map(str, ORDERS))}), got {q!r}"
        )
    return _lines(*power)


def plane_coloring(q: int) -> Coloring:
    """A colouring of K_n with ⌊(q+1)/2⌋·n colours, for n = q² + q + 1. For odd q this is Theorem 5.2."""
    color_of = {edge: color for color, path in enumerate(plane_paths(q)) for edge in path}
    return complete(point_count(q), color_of, provenance={"construction": f"spanning paths on the lines of PG(2,{q})"})


def plane_paths(q: int) -> list[list[Edge]]:
    """⌊(q+1)/2⌋ spanning paths on each line. No two share an edge, since the lines share none."""
    return [_zigzag(line, first) for line in lines(q) for first in range((q + 1) // 2)]


@cache
def _lines(p: int, e: int) -> tuple[tuple[int, ...], ...]:
    """The points of each line.

    Points and lines are the triples whose first non-zero entry is 1; incidence is a dot product of 0.
    """
    field = finite_field(p, e)
    plus, times = field.plus, field.times
    triples = [triple for triple in product(range(p**e), repeat=3) if next(filter(None, triple), 0) == 1]
    return tuple(
        tuple(point for point, (x, y, z) in enumerate(triples) if not plus[plus[times[a][x]][times[b][y]]][times[c][z]])
        for a, b, c in triples
    )


def _zigzag(line: tuple[int, ...], first: int) -> list[Edge]:
    """Walecki's path first, first + 1, first − 1, first + 2, … round the line.

    The positions of an edge's ends add up to 2·first or 2·first + 1, so different paths share no edge.
    """
    walk = [line[(first + ((i + 1) // 2 if i % 2 else -i // 2)) % len(line)] for i in range(len(line))]
    return [(min(u, v), max(u, v)) for u, v in pairwise(walk)]


@cache
def blocks(q: int) -> tuple[tuple[int, ...], ...]:
    if q == 4:  # the other cells of a cell's row and column, on a board of 4 × 4
        cells = [divmod(point, 4) for point in range(16)]
        return tuple(
            tuple(point for point, (x, y) in enumerate(cells) if (x == row) != (y == column)) for row, column in cells
        )
    points = BIPLANE_POINTS[q]
    exponent = (points - 1) // (q + 2)
    residues = {
        pow(x, exponent, points) for x in range(1, points)
    }  # the squares modulo 11, the fourth powers modulo 37
    return tuple(tuple(sorted((residue + shift) % points for residue in residues)) for shift in range(points))
