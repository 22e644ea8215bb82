"""whether the Rank GA's best ranks exploit and its worst explore, with the paper's defaults."""

from statistics import fmean

import numpy as np
from scipy import stats

from kcolor import Budget, RankGA, solve
from tests.benchmarks.measure import heading, row

NS, SEEDS, BUDGET = (12, 20), range(20), Budget(steps=1_000_000)
POPULATION = RankGA().population
FIFTHS = range(1, 6)


def one_half_changed(m):
    """The paper's mutation, but the ranks from `first` to `last` mutate at `rate`."""
    rate = m.params.rate if m.params.first <= m.rank <= m.params.last else m.rate
    for edge in range(len(m.colors)):
        if m.rng.random() < rate:
            m.colors[edge] = m.rng.integers(m.palette)


def observe(n):
    """For each fifth of the ranks, over all seeds: its distance from the fittest, and what it brought about."""
    distances, fitter, rises, late_rises, ks = [], np.zeros((2, 5)), np.zeros(5), np.zeros(5), []
    for seed in SEEDS:
        reports = []
        ks.append(solve(n, seed=seed, budget=BUDGET, progress=reports.append, diagnostics=True).k)
        late = [each.metrics for each in reports if each.steps > BUDGET.steps / 2]
        distances.append([fmean(each[f"diagnostics.distance.fifth_{fifth}"] for each in late) for fifth in FIFTHS])
        fitter += [
            [late[-1][f"diagnostics.{by}.fifth_{fifth}"] for fifth in FIFTHS] for by in ("mutation", "crossover")
        ]
        for each in reports:
            if each.improved and "diagnostics.k_rank" in each.metrics:
                fifth = min(4, int(each.metrics["diagnostics.k_rank"]) * 5 // (POPULATION - 1))
                rises[fifth] += 1
                late_rises[fifth] += each.k > ks[-1] - 3
    row(n, "genes that differ from the fittest", *(f"{share:.1%}" for share in np.mean(distances, 0)))
    names = "best fitness beaten by mutation", "best fitness beaten by crossover", "rises of k", "a run's last three"
    for name, counts in zip(names, (*fitter, rises, late_rises), strict=True):
        row(n, name, *(f"{count:,.0f}" for count in counts))
    return np.array(ks)


def change(n, paper_ks, first, last, rate):
    """The change in mean k from the paper's mutation, with Welch's 95% interval."""
    settings = RankGA(mutation=one_half_changed, params={"first": first, "last": last, "rate": rate})
    ks = np.array([solve(n, settings, seed=seed, budget=BUDGET).k for seed in SEEDS])
    low, high = stats.ttest_ind(ks, paper_ks, equal_var=False).confidence_interval()
    return f"{ks.mean() - paper_ks.mean():+.2f} [{low:+.2f}, {high:+.2f}]"


def main():
    heading("n", f"over {len(SEEDS)} runs of {BUDGET.steps:,} steps", "best fifth", "2nd", "3rd", "4th", "worst")
    paper_ks = {n: observe(n) for n in NS}
    print()
    half = POPULATION // 2
    heading("mutation", *(f"n = {n}" for n in NS))
    row("the paper's: mean k", *(f"{paper_ks[n].mean():.2f}" for n in NS))
    row("the worse half at 1/G", *(change(n, paper_ks[n], half, POPULATION, 2 / (n * (n - 1))) for n in NS))
    row("the better half at p_max", *(change(n, paper_ks[n], 1, half - 1, 0.1) for n in NS))
