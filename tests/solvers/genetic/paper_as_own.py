"""The paper's operators and fitness, as a user would write them."""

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


def selection(x):
    """(3.2): the floors of the clone numbers, and then their fractions as chances, round by round."""
    size, count = len(x.fitness), 0
    clones = [x.params.pressure * (1 - rank / (size - 1)) ** (x.params.pressure - 1) for rank in range(size)]
    for rank in range(size):
        for _ in range(min(int(clones[rank]), size - count)):
            x.chosen[count] = rank
            count += 1
    rank = 0
    while count < size:
        if x.rng.random() < clones[rank] % 1:
            x.chosen[count] = rank
            count += 1
        rank = (rank + 1) % size


def crossover(x):
    for edge in range(len(x.first)):
        if x.rng.random() < 0.5:
            x.first[edge], x.second[edge] = x.second[edge], x.first[edge]


def init(x):
    for edge in range(len(x.colors)):
        x.colors[edge] = x.rng.integers(x.palette)
