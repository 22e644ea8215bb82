"""The genetic solvers' fitness of any colouring, in plain Python, for use in another program's search."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import sqrt

from kcolor.model.checks import InputError, check_choice
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Edge, components
from kcolor.solvers.genetic.settings import Gamma, Genetic, Weights, gamma_of


@dataclass(frozen=True, kw_only=True)
class Fitness:
    """The fitness as `value`, and its terms. Those that the colouring's index does not count are 0."""

    value: float
    used: int
    unmet_pairs: int
    split_classes: int
    std: float
    avg: float
    clashes: int
    cycles: int


def fitness(coloring: Coloring, weights: Weights = Genetic.weights, *, avg: str = Genetic.avg) -> Fitness:
    """α − β·w_pairs − γ·w_colors − std·w_std − avg·w_avg of a colouring, which need not be valid.

    `avg` is "index" for the mean colour, or "size" for the mean size of a class. Inside a solver, an individual that is
    valid on the whole palette scores exactly α; a colouring has no palette, so here the formula always holds.
    """
    if not isinstance(coloring, Coloring):
        raise InputError(
            f"fitness takes a Coloring, such as Coloring.from_labels(n, genes), got {type(coloring).__name__}"
        )
    if not isinstance(weights, Weights):
        raise InputError(f"weights must be Weights(pairs=, colors=, std=, avg=), got {weights!r}")
    check_choice("avg", avg, ("index", "size"))
    gamma = gamma_of(coloring.problem, "kcolor.fitness")
    classes, used, genes = coloring.classes(), coloring.k, len(coloring.colors)
    vertex_sets = [{vertex for edge in edges for vertex in edge} for edges in classes]
    unmet = _pairs_without_cycle(classes) if gamma == Gamma.CYCLES else _unmet_pairs(coloring.n, vertex_sets)
    split = _split_classes(classes) if gamma == Gamma.SPLIT_CLASSES else 0
    clashes = 2 * genes - sum(map(len, vertex_sets)) if gamma == Gamma.CLASHES else 0
    cycles = sum(map(_cycles, classes)) if gamma == Gamma.CYCLES else 0
    std = sqrt(used * sum(len(edges) ** 2 for edges in classes) - genes**2) / used
    mean = sum(coloring.colors) / genes if avg == "index" else genes / used
    misshapen = split + clashes + cycles
    value = used - unmet * weights.pairs - misshapen * weights.colors - std * weights.std - mean * weights.avg
    return Fitness(
        value=value,
        used=used,
        unmet_pairs=unmet,
        split_classes=split,
        std=std,
        avg=mean,
        clashes=clashes,
        cycles=cycles,
    )


def _unmet_pairs(n: int, vertex_sets: Sequence[set[int]]) -> int:
    colors_at = [0] * n  # a set of colours is a number, with the bit 2^c for the colour c
    for color, vertices in enumerate(vertex_sets):
        for vertex in vertices:
            colors_at[vertex] |= 1 << color
    misses = 0
    for vertices in vertex_sets:
        met = 0
        for vertex in vertices:
            met |= colors_at[vertex]
        misses += len(vertex_sets) - met.bit_count()
    return misses // 2


def _split_classes(classes: Sequence[Sequence[Edge]]) -> int:
    return sum(len(components(edges)) > 1 for edges in classes)


def _cycles(edges: Sequence[Edge]) -> int:
    """The independent cycles: the edges beyond those of a spanning forest."""
    return len(edges) - sum(len(part) - 1 for part in components(edges))


def _pairs_without_cycle(classes: Sequence[list[Edge]]) -> int:
    return sum(_cycles(first + second) == 0 for first, second in combinations(classes, 2))
