"""Two arms compared on the seeds that both have run."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import copysign, erfc, exp, log, sqrt
from statistics import fmean, geometric_mean, stdev

from ..store.records import RunRecord

LEVEL = 0.05
FEWEST_SEEDS = 6  # with which one test can pass that level


@dataclass(frozen=True)
class Paired:
    """A candidate's scores less a baseline's, seed by seed.

    k_gain: the mean difference in colours.
    time_ratios: on each seed, the candidate's seconds for a step as a multiple of the baseline's.
    """

    differences: tuple[float, ...]
    k_gain: float
    time_ratios: tuple[float, ...]

    @property
    def time_ratio(self) -> float:
        """The geometric mean of `time_ratios`."""
        return geometric_mean(self.time_ratios)

    @property
    def time_interval(self) -> tuple[float, float]:
        """Its 95% t interval."""
        low, high = _t_interval(list(map(log, self.time_ratios)))
        return exp(low), exp(min(high, 700))

    @property
    def gain(self) -> float:
        return fmean(self.differences)

    @cached_property
    def interval(self) -> tuple[float, float]:
        """The 95% t interval of the gain."""
        return _t_interval(self.differences)

    @cached_property
    def signed_ranks(self) -> list[float]:
        """The ranks of the differences by size, with their signs. Zeros are left out, and ties share their ranks."""
        sizes = sorted(abs(each) for each in self.differences if each)
        first = {size: index for index, size in reversed(list(enumerate(sizes, 1)))}
        last = {size: index for index, size in enumerate(sizes, 1)}
        ranks = {size: (first[size] + last[size]) / 2 for size in sizes}
        return [copysign(ranks[abs(each)], each) for each in self.differences if each]

    @cached_property
    def p_value(self) -> float:
        """Wilcoxon's two-sided signed-rank test: exact, ties included, up to 200 differences that are not 0."""
        import numpy as np

        ranks = self.signed_ranks
        if len(ranks) > 200:
            return erfc(abs(sum(ranks)) / sqrt(2 * sum(rank * rank for rank in ranks)))
        chances = np.ones(1)  # of each sum of doubled ranks, if every sign were a coin's
        for doubled in (round(2 * abs(rank)) for rank in ranks):
            chances = (np.pad(chances, (0, doubled)) + np.pad(chances, (doubled, 0))) / 2
        smaller = round(sum(map(abs, ranks)) - abs(sum(ranks)))
        return min(1.0, 2 * float(chances[: smaller + 1].sum()))

    @property
    def rank_biserial(self) -> float:
        """The test's effect size: 1 if the candidate wins on every seed, −1 if it loses on every one."""
        return sum(self.signed_ranks) / (sum(map(abs, self.signed_ranks)) or 1)

    @property
    def excludes_zero(self) -> bool:
        return self.interval[0] > 0 or self.interval[1] < 0

    @property
    def verdict(self) -> str:
        """A gain or a loss only where the interval and the test agree on it."""
        if self.p_value < LEVEL and self.excludes_zero:
            return "gain" if self.gain > 0 else "loss"
        return "no gain shown"

    @property
    def reason(self) -> str:
        """What a reader needs to make sense of the verdict; empty if the figures speak for themselves."""
        if self.verdict != "no gain shown":
            return "" if self.k_gain else "both reach the same k on average, so the difference is in speed alone"
        if len(self.differences) < FEWEST_SEEDS:
            return f"with fewer than {FEWEST_SEEDS} seeds the test cannot reach p < 0.05"
        if self.excludes_zero:
            return "the interval excludes 0, but a verdict also needs p < 0.05"
        if self.p_value < LEVEL:
            return "the test is passed, but a verdict also needs an interval that excludes 0"
        return ""

    def estimate(self) -> str:
        """The gain and its interval, with as many decimals as it takes to see the gain."""
        places = next((places for places in range(2, 7) if abs(self.gain) >= 10.0**-places), 2)
        return f"{self.gain:+.{places}f} [{self.interval[0]:+.{places}f}, {self.interval[1]:+.{places}f}]"

    def __str__(self) -> str:
        return f"{self.verdict}: {self.estimate()}, p={self.p_value:.2g}"


def pair(candidate: Sequence[RunRecord], baseline: Sequence[RunRecord]) -> Paired | None:
    """None with fewer than two shared seeds."""
    by_seed = {run.seed: run for run in baseline}
    pairs = [(run, by_seed[run.seed]) for run in candidate if run.seed in by_seed]
    if len(pairs) < 2:
        return None
    ratios = tuple((step_seconds([a]) or 1e-12) / (step_seconds([b]) or 1e-12) for a, b in pairs)
    differences = tuple(round(a.score - b.score, 12) for a, b in pairs)  # so that equal differences tie
    return Paired(differences, fmean(a.k - b.k for a, b in pairs), ratios)


def step_seconds(runs: Sequence[RunRecord]) -> float:
    return sum(run.seconds for run in runs) / max(1, sum(run.steps for run in runs))


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction: the chance of any false rejection among them all stays below the level."""
    adjusted, most = [1.0] * len(p_values), 0.0
    for place, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        most = max(most, (len(p_values) - place) * p_values[index])
        adjusted[index] = min(1.0, most)
    return adjusted


def _t_interval(values: Sequence[float]) -> tuple[float, float]:
    from scipy.special import stdtrit

    margin = float(stdtrit(len(values) - 1, 1 - LEVEL / 2)) * stdev(values) / sqrt(len(values))
    return fmean(values) - margin, fmean(values) + margin
