"""Biplanes: as many blocks as points, any two of which share exactly two points."""

from functools import cache

BIPLANE_POINTS = {3: 11, 4: 16, 7: 37}  # by the order q; a block has q + 2 points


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
