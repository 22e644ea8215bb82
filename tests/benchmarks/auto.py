"""`solver=auto` from scratch on one core: 5 seeds of at most 10 s, each stopped at the public record."""

from statistics import median

from kcolor import Budget, solve
from kcolor.bounds.literature import PUBLIC_RECORD
from kcolor.solvers.auto import PLANES_FROM
from tests.benchmarks.measure import heading, row


def main():
    heading("n", "public record", "seeds that reach it", "median seconds", "most seconds")
    for n, target in PUBLIC_RECORD.items():
        if n < PLANES_FROM:
            continue
        runs = [solve(n, "auto", seed=seed, budget=Budget(seconds=10, target=target)) for seed in range(100, 105)]
        seconds = [run.seconds for run in runs]
        row(n, target, sum(run.k >= target for run in runs), f"{median(seconds):.2f}", f"{max(seconds):.2f}")
