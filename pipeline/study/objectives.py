"""What a study tunes for, and how two settings are compared in those terms on shared seeds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from math import exp, inf, log, nan, sqrt
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple, Protocol

from kcolor.model.checks import InputError, check_choice
from kcolor.search.values import Budget

from ..store.records import RunRecord
from .statistics import LEVEL, Paired, pair

if TYPE_CHECKING:
    import numpy as np

OBJECTIVES = "score", "area", "target"

_RARE_LOSS = 1.0  # what a seed that was not drawn may lose: a whole colour, or as much time again
_RESAMPLES = 1000
_NORMAL_TAIL, _NORMAL_QUANTILE = 0.025, 1.96


class Estimate(NamedTuple):
    """A mean loss on paired seeds, from which an interval follows at any level. It is nan if the seeds say nothing.

    center: the value, or a finite stand-in for it.
    below, above: the standard error on each side.
    """

    value: float
    seeds: int
    center: float = 0.0
    below: float = inf
    above: float = inf

    def interval(self, level: float = LEVEL, seeds: int | None = None) -> tuple[float, float]:
        """The interval that misses with a chance of `level`, or the one that so many `seeds` like these would give.

        It is a t interval, widened for a rare loss. All m seeds miss a loss that a share q of seeds has with a chance
        of (1 − q)^m, so seeds that all tie prove no more than that q is small. Such a loss adds to the variance too,
        and the half-width h solves h² = h·(the half-width for ties) + (the t interval's half-width)².
        """
        if self.seeds < 2:
            return -inf, inf
        seeds = seeds or self.seeds
        half_of_ties = _RARE_LOSS * (1 - (level / 2) ** (1 / seeds)) / 2
        errors = _t_quantile(seeds - 1, level) * sqrt(self.seeds / seeds)
        down, up = (half_of_ties + sqrt(half_of_ties**2 + (errors * each) ** 2) for each in (self.below, self.above))
        return self.center - down, self.center + up


class Objective(Protocol):
    """What makes one run better than another."""

    @property
    def name(self) -> str: ...

    def as_loss(self, margin: float) -> float:
        """`study.margin` in the unit of a loss."""

    @property
    def unit(self) -> str:
        """What a loss is measured in, for an axis or a heading."""

    @property
    def rule(self) -> str:
        """A sentence that says how runs are judged."""

    def amount(self, loss: float) -> str:
        """The size of a loss, for a sentence."""

    def seed_score(self, record: RunRecord) -> float:
        """One run's worth; higher is better."""

    def average(self, scores: Sequence[float]) -> float:
        """A setting's worth, from the scores of its seeds; higher is better."""

    def loss(self, winner: Sequence[RunRecord], other: Sequence[RunRecord]) -> Estimate:
        """How much worse the other's runs are. The two lists hold the same seeds in the same order."""

    def gain(self, candidate: Sequence[RunRecord], baseline: Sequence[RunRecord]) -> Paired | None:
        """The verdict on a candidate; None with fewer than two shared seeds."""


@dataclass(frozen=True)
class Mean:
    """The mean over seeds of the field of a record that has this name."""

    name: str
    unit: str
    rule: str

    def as_loss(self, margin: float) -> float:
        return margin

    def amount(self, loss: float) -> str:
        return f"{abs(loss):.2f}"

    def seed_score(self, record: RunRecord) -> float:
        return float(getattr(record, self.name))

    def average(self, scores: Sequence[float]) -> float:
        return fmean(scores)

    def loss(self, winner: Sequence[RunRecord], other: Sequence[RunRecord]) -> Estimate:
        losses = [self.seed_score(a) - self.seed_score(b) for a, b in zip(winner, other, strict=True)]
        if (seeds := len(losses)) < 2:
            return Estimate(losses[0] if losses else nan, seeds)
        mean = fmean(losses)
        error = sqrt(sum((each - mean) ** 2 for each in losses) / (seeds - 1) / seeds)
        return Estimate(mean, seeds, mean, error, error)

    def gain(self, candidate: Sequence[RunRecord], baseline: Sequence[RunRecord]) -> Paired | None:
        return pair(_scored(self, candidate), _scored(self, baseline))


@dataclass(frozen=True)
class PairedTimes(Paired):
    """A gain as the logarithm of the baseline's expected running time over the candidate's.

    success_rates, running_times: the candidate's, and then the baseline's. The times are in `time_unit`.
    """

    log_ratio: Estimate
    success_rates: tuple[float, float]
    running_times: tuple[float, float]
    time_unit: str

    @property
    def gain(self) -> float:
        return self.log_ratio.value

    @cached_property
    def interval(self) -> tuple[float, float]:
        return self.log_ratio.interval()

    @cached_property
    def p_value(self) -> float:
        """The level at which the interval touches 0, but no less than the chance that one side wins every seed."""
        holds_zero, excludes_zero = log(max(2.0 ** (1 - self.log_ratio.seeds), 1e-15)), 0.0
        for _ in range(40):
            middle = (holds_zero + excludes_zero) / 2
            low, high = self.log_ratio.interval(exp(middle))
            holds_zero, excludes_zero = (middle, excludes_zero) if low <= 0 <= high else (holds_zero, middle)
        return exp(excludes_zero)

    @property
    def verdict(self) -> str:
        return super().verdict if any(self.success_rates) else "undecided"

    @property
    def reason(self) -> str:
        """The success rates and expected running times behind the verdict."""
        if not any(self.success_rates):
            return "no run on a fresh seed reached the target, so the running times cannot be compared"
        ours, theirs = ("infinite" if time == inf else f"{time:.3g} {self.time_unit}" for time in self.running_times)
        return (
            f"the success rate is {self.success_rates[0]:.0%} against {self.success_rates[1]:.0%}, "
            f"and the expected running time {ours} against {theirs}"
        )

    def estimate(self) -> str:
        return super().estimate() if any(self.success_rates) else "no successes"


@dataclass(frozen=True)
class RunningTime:
    """The expected running time: all that the runs spent, divided by the number that reached the target."""

    target: int
    limit: float
    time_unit: str  # steps or seconds

    name = "target"
    unit = "log ratio of expected running times"

    @property
    def rule(self) -> str:
        return (
            f"Settings are judged by their expected running time: the {self.time_unit} that their runs spent, "
            f"divided by the number that reached k = {self.target}. A gain or a loss is the logarithm of their ratio."
        )

    def as_loss(self, margin: float) -> float:
        return log(1 + margin)

    def amount(self, loss: float) -> str:
        if abs(loss) == inf:
            return "every success"
        return f"{exp(abs(loss)) - 1:.0%}" if abs(loss) < log(2) else f"a factor of {exp(abs(loss)):,.1f}"

    def seed_score(self, record: RunRecord) -> float:
        """For a success, −log of the share of the budget spent. Else −(the colours missing + half that share)."""
        share = min(1.0, self._spent(record) / self.limit)
        return -log(share) if record.k >= self.target else record.k - self.target - share / 2

    def average(self, scores: Sequence[float]) -> float:
        """−log of the expected running time in budgets. Without a success it is lower, by the colours missing."""
        successes = [exp(-score) for score in scores if score >= 0]
        misses = [divmod(-score, 1) for score in scores if score < 0]
        if not successes:
            return -log(len(scores)) - fmean(missing for missing, _ in misses)
        return -log((sum(successes) + sum(2 * half for _, half in misses)) / len(successes))

    def loss(self, winner: Sequence[RunRecord], other: Sequence[RunRecord]) -> Estimate:
        return _log_ratio(self._outcomes(winner), self._outcomes(other))

    def gain(self, candidate: Sequence[RunRecord], baseline: Sequence[RunRecord]) -> PairedTimes | None:
        paired = pair(_scored(self, candidate), _scored(self, baseline))
        if paired is None:
            return None
        by_seed = {run.seed: run for run in baseline}
        ours = sorted((run for run in candidate if run.seed in by_seed), key=lambda run: run.seed)
        theirs = [by_seed[run.seed] for run in ours]
        return PairedTimes(
            paired.differences,
            paired.k_gain,
            paired.time_ratios,
            log_ratio=self.loss(ours, theirs),
            success_rates=(self.success_rate(ours), self.success_rate(theirs)),
            running_times=(self.running_time(ours), self.running_time(theirs)),
            time_unit=self.time_unit,
        )

    def success_rate(self, runs: Sequence[RunRecord]) -> float:
        return fmean(run.k >= self.target for run in runs)

    def running_time(self, runs: Sequence[RunRecord]) -> float:
        rate = self.success_rate(runs)
        return fmean(map(self._spent, runs)) / rate if rate else inf

    def _spent(self, record: RunRecord) -> float:
        """A run that begins at the target counts as one step or a microsecond, so that ratios exist."""
        return max(record.steps, 1) if self.time_unit == "steps" else max(record.seconds, 1e-6)

    def _outcomes(self, runs: Sequence[RunRecord]) -> tuple[tuple[float, bool], ...]:
        return tuple((self._spent(run), run.k >= self.target) for run in runs)


SCORE = Mean("score", "score", "A run scores k + ½(1 − t/T): its best verified k, found after t of a budget T.")
AREA = Mean("area", "mean k over the budget", "A run scores the mean of its best k over the whole budget.")


def objective_of(name: str, budget: Budget) -> Objective:
    check_choice("study.objective", name, OBJECTIVES)
    if name != "target":
        return SCORE if name == "score" else AREA
    if budget.target is None:
        raise InputError("study.objective=target needs budget.target, the k that runs are to reach")
    if budget.steps is not None:
        return RunningTime(budget.target, budget.steps, "steps")
    assert budget.seconds is not None  # a budget always has one of the two
    return RunningTime(budget.target, budget.seconds, "seconds")


def _scored(objective: Objective, runs: Sequence[RunRecord]) -> list[RunRecord]:
    return [replace(run, score=objective.seed_score(run)) for run in runs]


@lru_cache(maxsize=1 << 14)
def _t_quantile(degrees: int, level: float) -> float:
    from scipy.special import stdtrit

    return -float(stdtrit(degrees, level / 2))


@lru_cache(maxsize=1 << 12)
def _log_ratio(winner: tuple[tuple[float, bool], ...], other: tuple[tuple[float, bool], ...]) -> Estimate:
    """The log of the other's expected running time over the winner's, from each run's time and success.

    Its errors come from a bootstrap over the seeds, one for each side, since few successes skew it. A side that never
    succeeded is credited with one success, which bounds its time from below and not from above.
    """
    import numpy as np

    seeds = len(winner)
    ours, theirs = (any(success for _, success in side) for side in (winner, other))
    if not (ours or theirs):
        return Estimate(nan, seeds)
    columns = np.hstack([np.array(winner, float), np.array(other, float)])
    columns[0, [1, 3]] += [not ours, not theirs]
    sums = np.vstack([columns.sum(axis=0), _resamples(seeds) @ columns])
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = np.log(sums[:, 2] / sums[:, 3]) - np.log(sums[:, 0] / sums[:, 1])
    center, tail = float(ratios[0]), round(_RESAMPLES * _NORMAL_TAIL)
    low = float(np.sort(np.where(np.isnan(ratios), -inf, ratios))[tail])
    high = float(np.sort(np.where(np.isnan(ratios), inf, ratios))[-1 - tail])
    # Resamples of a few skewed times vary too little, by more than the usual square root of this factor.
    scale = seeds / max(1, seeds - 1) / _NORMAL_QUANTILE
    below = max(0.0, center - low) * scale if ours else inf
    above = max(0.0, high - center) * scale if theirs else inf
    return Estimate(center if ours and theirs else inf if ours else -inf, seeds, center, below, above)


@lru_cache(maxsize=16)
def _resamples(seeds: int) -> "np.ndarray":
    """For each resample, how often it draws each seed."""
    import numpy as np

    return np.random.default_rng(0).multinomial(seeds, np.full(seeds, 1 / seeds), _RESAMPLES).astype(float)
