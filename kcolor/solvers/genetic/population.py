"""The arrays of a genetic run, and the changes of single genes, which keep the terms of the fitness up to date.

Individuals stay in their slots; sorting moves only slot numbers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.bits import bit, lowest, popcount, shift_right, without_lowest
from kcolor.kernel.jit import inline_kernel, inner_kernel
from kcolor.kernel.rng import Rng
from kcolor.kernel.vectors import GENE_BLOCK, SET_BLOCK, copy_row, disjoint_from, equal_to

Table = NDArray[np.float64]

NO_COLOR = -1
SIZE, PARTS = range(2)  # of a class: its edges and its connected components
USED, UNMET, SPLIT, SQUARES, INDEX_SUM = range(5)  # α, β, γ, Σ size², Σ genes

STEPS, PALETTE, BEST_K, PALETTE_FILLED, LAST_GROWTH, BEST_SLOT, EVALUATIONS = COUNTERS = range(7)
NEW_POPULATION, CROSSOVER, MUTATION = range(3)  # what can produce an individual
CHOSEN, COPIES, FREE = range(3)  # the rows of Scratch.slots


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


class Call(NamedTuple):
    """What passes between the kernels and a user's function. Only its memory outlasts one call."""

    values: NDArray[np.int64]  # a copy of one individual's genes, or of two; or the places that a selection chooses
    before: NDArray[np.int16]  # another copy, which the function does not see
    ends: NDArray[np.int64]  # as in Rules, and read-only
    counts: NDArray[np.int64]
    numbers: Table
    params: NDArray[np.int64]  # the bits of each value, whole or not
    memory: Table  # the numbers that the user's functions keep, and then a copy from before the call
    rng: Rng


class Addresses(NamedTuple):
    """Where a user's compiled functions are; 0 where the shipped one runs."""

    selection: int = 0
    crossover: int = 0
    mutation: int = 0
    init: int = 0
    fitness: int = 0


class GeneticRules(NamedTuple):
    """The settings, as the kernels need them. Each solver sets those of the operators that it has."""

    w_pairs: float
    w_colors: float
    w_std: float
    w_avg: float
    avg_is_index: bool
    gamma: int  # a Gamma
    first_palette: int
    last_palette: int  # it grows no further by successes
    local_mutation: float
    restart_after: int  # 0: never
    ends: NDArray[np.int8]  # [gene]: its edge's two vertices
    start: NDArray[np.int16]  # the genes of a warm start, or none
    rates: Table  # [rank]: the chance p that a gene mutates
    skip_scales: Table  # [rank]: 1 / ln(1 − p)
    clones: Table  # [rank], by (3.2)
    first_extra: Table
    call: Call
    own: Addresses
    stride: int  # the steps of a generation
    selection: int  # an Operator, as are the next two
    crossover: int
    mutation: int
    tournament_size: int = 0
    crossover_rate: float = 1.0
    elitism: int = 0
    notes_changes: bool = False  # mutation lists the genes that it changes, so that they can be changed back
    diagnostics: bool = False


class Scratch(NamedTuple):
    """Room for the operators, which allocate nothing."""

    slots: NDArray[np.int64]  # [CHOSEN, COPIES or FREE, place]
    wheel: Table  # [rank]: where its share of the roulette wheel ends
    handed_over: NDArray[np.int64]  # a bit for each colour: whether a crossover hands over its class
    changed_genes: NDArray[np.int16]  # [slot, i], if the rules note changes
    change_counts: NDArray[np.int64]  # [slot]


class Credits(NamedTuple):
    """Where improvements came from. The operators' are noted only while diagnostics are on."""

    improvements: NDArray[np.int64]  # [operator, rank]: how often it beat the best fitness
    last_k: NDArray[np.int64]  # the latest k, with the operator and the rank that reached it


class GeneticState(NamedTuple):
    population: Population
    fitness: Table  # [slot]
    evaluated: NDArray[np.bool_]  # [slot]: whether it has been, since `finish_evaluations` last saw it
    order: NDArray[np.int64]  # [rank]: a slot
    parent: NDArray[np.int64]  # [slot]: the slot that the last selection cloned it from
    scratch: Scratch
    best: NDArray[np.int16]  # the genes of the valid individual with the most colours so far
    counters: NDArray[np.int64]  # [STEPS … EVALUATIONS]
    credits: Credits
    rng: Rng
    memory: Table  # a view of the call's, so that checkpoints hold it


@inner_kernel
def ends_of(rules: GeneticRules, gene: int) -> tuple[int, int]:
    """The two vertices of a gene's edge."""
    return as_index(rules.ends[as_index(gene), 0]), as_index(rules.ends[as_index(gene), 1])


@inner_kernel
def note_change(state: GeneticState, slot: int, gene: int) -> None:
    scratch = state.scratch
    scratch.changed_genes[slot, scratch.change_counts[slot]] = gene
    scratch.change_counts[slot] += 1


@inner_kernel
def _copy_class(population: Population, source: int, target: int, color: int) -> None:
    population.vertices[target, color] = population.vertices[source, color]
    population.classes[target, color, SIZE] = population.classes[source, color, SIZE]
    population.classes[target, color, PARTS] = population.classes[source, color, PARTS]


@inner_kernel
def copy_changes(state: GeneticState, rules: GeneticRules, mutant: int, source: int, target: int) -> None:
    """Make `target` equal to `source`, given that they differ only in the genes which are noted for `mutant`."""
    population, scratch = state.population, state.scratch
    for change in range(scratch.change_counts[mutant]):
        gene = scratch.changed_genes[mutant, change]
        u, v = ends_of(rules, gene)
        color = population.genes[source, u, v]
        _copy_class(population, source, target, population.genes[target, u, v])
        _copy_class(population, source, target, color)
        population.genes[target, u, v] = population.genes[target, v, u] = color
    for term in range(population.terms.shape[1]):
        population.terms[target, term] = population.terms[source, term]
    state.fitness[target] = state.fitness[source]
