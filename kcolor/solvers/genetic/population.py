"""The individuals, with the terms of their fitness kept up to date as single genes change.

Individuals stay in their slots; sorting moves only slot numbers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import bit, lowest, popcount, shift_right, without_lowest
from kcolor.kernel.jit import inline_kernel
from kcolor.kernel.vectors import GENE_BLOCK, SET_BLOCK, copy_row, disjoint_from, equal_to
from kcolor.solvers.genetic.inner import inner_kernel

NO_COLOR = -1
SIZE, PARTS = range(2)  # of a class: its edges and its connected components
USED, UNMET, SPLIT, SQUARES, INDEX_SUM = range(5)  # α, β, γ, Σ size², Σ genes


class Population(NamedTuple):
    genes: NDArray[np.int16]  # [slot, u, v]: symmetric; NO_COLOR where the host has no edge, and in the padding
    vertices: NDArray[np.int64]  # [slot, color]: the vertex set of a class
    classes: NDArray[np.int16]  # [slot, color, SIZE or PARTS]
    terms: NDArray[np.int64]  # [slot, USED … INDEX_SUM]


def new_population(size: int, n: int, most_colors: int) -> Population:
    colors = -(-most_colors // SET_BLOCK) * SET_BLOCK
    return Population(
        genes=np.full((size, n, -(-n // GENE_BLOCK) * GENE_BLOCK), NO_COLOR, np.int16),
        vertices=np.zeros((size, colors), np.int64),
        classes=np.zeros((size, colors, 2), np.int16),
        terms=np.zeros((size, 5), np.int64),
    )


@inner_kernel
def as_index(value: int) -> int:
    """A slot, vertex, colour or gene, marked as not negative. That spares numba's test for an index from the end."""
    return value & 0x7FFF


@inner_kernel
def row_offset(population: Population, slot: int, vertex: int) -> int:
    return (slot * population.genes.shape[1] + vertex) * population.genes.shape[2]


@inner_kernel
def neighbors(population: Population, slot: int, color: int, vertex: int) -> int:
    offset = row_offset(population, slot, vertex)
    found: int = equal_to(population.genes, offset, color)
    if population.genes.shape[2] > GENE_BLOCK:
        found |= equal_to(population.genes, offset + GENE_BLOCK, color) << GENE_BLOCK
    return found


@inner_kernel
def _has_detour(population: Population, slot: int, color: int, u: int, v: int) -> bool:
    """Whether the class holds a path from u to v other than the edge uv."""
    waiting = neighbors(population, slot, color, u) & ~bit(v)
    reached = waiting | bit(u)
    while waiting and not reached & bit(v):
        fresh = neighbors(population, slot, color, lowest(waiting)) & ~reached
        waiting = without_lowest(waiting) | fresh
        reached |= fresh
    return reached & bit(v) != 0


@inner_kernel
def _set_vertices(population: Population, slot: int, color: int, vertices: int, palette: int) -> None:
    """Change a class's vertex set, and count the pairs that it begins or ceases to miss."""
    old = population.vertices[slot, color]
    if vertices == old:
        return
    first = slot * population.vertices.shape[1]
    change = 0
    for block in range(first, first + palette, SET_BLOCK):
        change += popcount(disjoint_from(population.vertices, block, vertices))
        change -= popcount(disjoint_from(population.vertices, block, old))
    if old == 0 or vertices == 0:  # an empty class misses every class, but makes no unmet pair
        used = population.terms[slot, USED]
        change += used if old == 0 else -used
        population.terms[slot, USED] += 1 if old == 0 else -1
    population.terms[slot, UNMET] += change
    population.vertices[slot, color] = vertices


@inner_kernel
def _count_edge(population: Population, slot: int, color: int, edges: int, parts: int) -> None:
    """Record that a class gains so many edges (±1) and components."""
    size, before = population.classes[slot, color, SIZE], population.classes[slot, color, PARTS]
    population.classes[slot, color, SIZE] = size + edges
    population.classes[slot, color, PARTS] = before + parts
    population.terms[slot, SPLIT] += int(before + parts > 1) - int(before > 1)
    population.terms[slot, SQUARES] += 2 * size * edges + 1
    population.terms[slot, INDEX_SUM] += color * edges


@inner_kernel
def _take_edge(population: Population, slot: int, color: int, u: int, v: int, palette: int) -> None:
    vertices = population.vertices[slot, color]
    u_stays = int(neighbors(population, slot, color, u) != bit(v))
    v_stays = int(neighbors(population, slot, color, v) != bit(u))
    parts = u_stays + v_stays - 1
    cycles = population.classes[slot, color, SIZE] + population.classes[slot, color, PARTS] - popcount(vertices)
    if cycles * u_stays * v_stays and _has_detour(population, slot, color, u, v):  # in a forest every edge is a bridge
        parts = 0
    _count_edge(population, slot, color, -1, parts)
    _set_vertices(population, slot, color, vertices & ~((1 - u_stays) << u | (1 - v_stays) << v), palette)


@inline_kernel
def paint(population: Population, slot: int, u: int, v: int, color: int, palette: int) -> None:
    """Give the edge uv a colour of the palette."""
    slot, u, v, color = as_index(slot), as_index(u), as_index(v), as_index(color)
    old = population.genes[slot, u, v]
    if old == color:
        return
    if old != NO_COLOR:
        _take_edge(population, slot, as_index(old), u, v, palette)
    vertices = population.vertices[slot, color]
    parts = 1 - (shift_right(vertices, u) & 1) - (shift_right(vertices, v) & 1)
    if parts < 0 and (population.classes[slot, color, PARTS] == 1 or _has_detour(population, slot, color, u, v)):
        parts = 0
    _count_edge(population, slot, color, 1, parts)
    _set_vertices(population, slot, color, vertices | bit(u) | bit(v), palette)
    population.genes[slot, u, v] = population.genes[slot, v, u] = color


@inner_kernel
def clashes(population: Population, slot: int, genes: int, palette: int) -> int:
    """The edges too many of one colour at one vertex, over all vertices and colours. A proper colouring has none."""
    visits = 0
    for color in range(palette):
        visits += popcount(population.vertices[slot, color])
    return 2 * genes - visits


@inner_kernel
def erase(population: Population, slot: int) -> None:
    """Take the colour off every edge."""
    population.genes[slot] = NO_COLOR
    population.vertices[slot] = 0
    population.classes[slot] = 0
    population.terms[slot] = 0


@inner_kernel
def clone(population: Population, source: int, target: int, palette: int) -> None:
    copy_row(population.genes, source, target, population.genes.shape[1] * population.genes.shape[2])
    copy_row(population.vertices, source, target, palette)
    copy_row(population.classes, source, target, 2 * palette)
    copy_row(population.terms, source, target, 5)
