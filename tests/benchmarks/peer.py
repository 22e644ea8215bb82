"""verified k after 10 s on one core, seed 1; in brackets, millions of steps a second."""

import time
from itertools import combinations

import minorminer
import networkx

from kcolor import Budget, solve, verify
from kcolor.sets.completion import complete
from pipeline.config.jobs import read_solve
from pipeline.config.launch import compose
from tests.benchmarks.measure import heading, row

SECONDS = 10
NS = 12, 20, 30, 50


def ours(name, n):
    solver = compose("solve", "solve", [f"n={n}", f"solver={name}"], read_solve).solver
    result = solve(n, solver, seed=1, budget=Budget(seconds=SECONDS))
    return f"{result.k} ({result.steps / result.seconds / 1e6:.1f})"


def embedded(n):
    """Embed K_k in the line graph of K_n for rising k, each time from the last embedding. A chain is a class."""
    target = list(networkx.line_graph(networkx.complete_graph(n)).edges)
    deadline, chains, best, seed = time.perf_counter() + SECONDS, {}, 0, 0
    while (left := deadline - time.perf_counter()) > 0:
        k, seed = max(best + 1, n - 1), seed + 1  # the edges at one vertex give n − 1
        source = list(combinations(range(k), 2))
        found = minorminer.find_embedding(source, target, timeout=left, random_seed=seed, initial_chains=chains)
        if found and time.perf_counter() <= deadline:
            verdict = verify(complete(n, {tuple(sorted(edge)): color for color in found for edge in found[color]}))
            assert verdict.valid and verdict.k == k
            chains, best = found, k
    return best or "none"


def main():
    heading("solver", *(f"n = {n}" for n in NS))
    row("minorminer", *map(embedded, NS))
    for name in "rank_ga", "rank_ga_tuned", "anneal", "memetic", "planes", "auto":
        row(f"`{name}`", *(ours(name, n) for n in NS))
