"""The paper's mutation and fitness, as a user would write them."""

from math import log, log1p


def mutation(m):
    """(3.3) word for word: a coin for each gene."""
    for edge in range(len(m.colors)):
        if m.rng.random() < m.rate:
            m.colors[edge] = m.rng.integers(m.palette)


def jumping_mutation(m):
    """The same law by geometric jumps. It draws the same random numbers as the shipped mutation."""
    scale = 1 / log1p(-m.rate)
    edge = int(log(1 - m.rng.random()) * scale)
    while edge < len(m.colors):
        following = edge + 1 + int(log(1 - m.rng.random()) * scale)
        m.colors[edge] = m.rng.integers(m.palette)
        edge = following


def fitness(f):
    if f.unmet_pairs == 0 and f.split_classes == 0 and f.used == f.palette:
        return f.used
    w = f.params
    return f.used - f.unmet_pairs * w.pairs - f.split_classes * w["colors"] - f.std * w.std - f.avg * w["avg"]


WEIGHTS = {"pairs": 0.01, "colors": 1, "std": 1e-6, "avg": 1e-9}
