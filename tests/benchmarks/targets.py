"""`kcolor compare` stopped at the figures of others: the tuned Rank GA at the paper's, `auto` at the public records."""

from kcolor import pipeline
from kcolor.bounds.literature import PAPER_GA, PUBLIC_RECORD
from tests.benchmarks.measure import heading, row, scratch

CASES = ("rank_ga_tuned", PAPER_GA, 60, 10**9), ("auto", {n: k for n, k in PUBLIC_RECORD.items() if n >= 13}, 10, 100)


def main():
    for arm, targets, seconds, seed in CASES:  # no study has used these seeds
        heading(
            "n", "target", f"seeds of 5 on which `{arm}` reaches it in {seconds} s", "median seconds", "most seconds"
        )
        with scratch() as store:
            for n, k in targets.items():
                budget = f"budget.seconds={seconds}", f"budget.target={k}"
                runs = pipeline.compare(
                    f"arms=[{arm}]", f"n={n}", "seeds=5", f"seed={seed}", *budget, f"tracking.dir={store}"
                ).runs
                row(n, k, sum(runs.k >= k), f"{runs.seconds.median():.2f}", f"{runs.seconds.max():.2f}")
