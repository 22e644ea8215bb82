"""the paper's Table 2 by the Rank GA alone: medians of 5 seeds that no study has used, on one core."""

from statistics import median

from kcolor import Budget, solve
from kcolor.bounds.literature import PAPER_GA
from kcolor.pipeline.config.jobs import read_solve
from kcolor.pipeline.config.launch import compose
from tests.benchmarks.measure import heading, row

SEEDS = range(10**9, 10**9 + 5)
SHORT_SECONDS, LONG_SECONDS = 3, 60


def runs(n, name, budget):
    solver = compose("solve", "solve", [f"n={n}", f"solver={name}"], read_solve).solver
    return [solve(n, solver, seed=seed, budget=budget) for seed in SEEDS]


def main():
    reach = f"seeds that reach it in {LONG_SECONDS} s", "seconds to reach it"
    heading("n", "paper", *reach, f"k after {SHORT_SECONDS} s")
    for n, target in PAPER_GA.items():
        long = runs(n, "rank_ga_tuned", Budget(seconds=LONG_SECONDS, target=target))
        seconds = median(run.seconds if run.k >= target else float("inf") for run in long)
        short = runs(n, "rank_ga_tuned", Budget(seconds=SHORT_SECONDS))
        row(n, target, sum(run.k >= target for run in long), f"{seconds:.2f}", median(run.k for run in short))
