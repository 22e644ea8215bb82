"""The Rank GA as the paper states it, in plain Python: slow, obvious, and free of the kernels' tricks."""

import math
import random
from itertools import combinations
from statistics import mean, pstdev


def faults(n, genes):
    """α, β and γ."""
    classes = {}
    for edge, color in zip(combinations(range(n), 2), genes, strict=True):
        classes.setdefault(color, []).append(set(edge))
    vertex_sets = [set().union(*edges) for edges in classes.values()]
    unmet = sum(not a & b for a, b in combinations(vertex_sets, 2))
    split = 0
    for edges, vertices in zip(classes.values(), vertex_sets, strict=True):
        reached, size = set(edges[0]), 0
        while len(reached) > size:
            size = len(reached)
            reached = reached.union(*(edge for edge in edges if edge & reached))
        split += reached != vertices
    return len(classes), unmet, split


def fitness(n, genes, settings, palette):
    used, unmet, split = faults(n, genes)
    if unmet == split == 0 and used == palette:
        return used
    sizes = [genes.count(color) for color in set(genes)]
    avg = mean(genes) if settings.avg == "index" else mean(sizes)
    w = settings.weights
    return used - unmet * w.pairs - split * w.colors - pstdev(sizes) * w.std - avg * w.avg


def select(ranked, pressure, rng):
    size = len(ranked)
    clones = [pressure * (1 - rank / (size - 1)) ** (pressure - 1) for rank in range(size)]
    chosen = [each for each, number in zip(ranked, clones, strict=True) for _ in range(int(number))][:size]
    rank = 0
    while len(chosen) < size:
        if rng.random() < clones[rank] % 1:
            chosen.append(ranked[rank])
        rank = (rank + 1) % size
    return chosen


def evolve(n, settings, seed):
    """Yields the best verified k after each generation."""
    rng, size, count = random.Random(seed), settings.population, math.comb(n, 2)
    p_max = settings.for_n(n).max_mutation
    rates = [p_max * (rank / (size - 1)) ** (math.log(p_max * count) / math.log(size - 1)) for rank in range(size)]
    palette, best = settings.palette, 0

    def ranked(population):
        return sorted(population, key=lambda genes: fitness(n, genes, settings, palette))[::-1]

    population = ranked([[rng.randrange(palette) for _ in range(count)] for _ in range(size)])
    while True:
        population = [list(genes) for genes in select(population, settings.selective_pressure, rng)]
        for first, second in zip(population[::2], population[1::2], strict=False):
            for gene in range(count):
                if rng.random() < 0.5:
                    first[gene], second[gene] = second[gene], first[gene]
        population = ranked(population)
        population = ranked(
            [
                [rng.randrange(palette) if rng.random() < rate else color for color in genes]
                for genes, rate in zip(population, rates, strict=True)
            ]
        )
        if faults(n, population[0]) == (palette, 0, 0):
            best, palette = palette, palette + 1
        yield best
