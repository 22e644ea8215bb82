"""What is measured of one arm's runs at one n."""

from collections.abc import Sequence
from enum import Enum
from math import inf
from statistics import fmean, median, stdev
from typing import Any

from ...store.records import Improvement, RunRecord
from ..statistics import LEVEL, step_seconds

_RESAMPLES = 2000


class Unit(Enum):
    """What time is measured in."""

    STEPS = "steps"
    SECONDS = "seconds"

    def of(self, moment: RunRecord | Improvement) -> float:
        """The time of a whole run, or up to one of its improvements."""
        time = moment.steps if self is Unit.STEPS else moment.seconds
        assert time is not None  # only the studies of the first release lack it
        return time


def describe_runs(runs: Sequence[RunRecord], target: int) -> dict[str, Any]:
    ks = [run.k for run in runs]
    evaluations = [run.evaluations for run in runs if run.evaluations is not None]
    return {
        "runs": len(runs),
        "k_mean": fmean(ks),
        "k_sd": stdev(ks) if len(ks) > 1 else None,
        "k_min": min(ks),
        "k_median": median(ks),
        "k_max": max(ks),
        "score_mean": fmean(run.score for run in runs),
        "seconds_mean": fmean(run.seconds for run in runs),
        "steps_per_second": 1 / (step_seconds(runs) or inf),
        "target": target,
        "success_rate": fmean(k >= target for k in ks),
        "ert_steps": expected_running_time(runs, target, Unit.STEPS),
        "ert_seconds": expected_running_time(runs, target, Unit.SECONDS),
        "evaluations_mean": fmean(evaluations) if evaluations else None,
    }


def hitting_time(run: RunRecord, target: int, unit: Unit) -> float:
    """When the run first had so many colours; infinity if it never did."""
    return next((unit.of(each) for each in run.improvements if each.k >= target), inf)


def expected_running_time(runs: Sequence[RunRecord], target: int, unit: Unit) -> float:
    """All that the runs spent until they reached the target or ended, divided by the number that reached it."""
    successes = sum(run.k >= target for run in runs)
    return sum(_spent(run, target, unit) for run in runs) / successes if successes else inf


def running_time_interval(runs: Sequence[RunRecord], target: int, unit: Unit) -> tuple[float, float]:
    """The 95% percentile bootstrap interval of that time. It ends at infinity if too few runs reached the target."""
    import numpy as np

    picks = np.random.default_rng(0).integers(len(runs), size=(_RESAMPLES, len(runs)))
    spent = np.array([_spent(run, target, unit) for run in runs], float)[picks].sum(axis=1)
    successes = np.array([run.k >= target for run in runs])[picks].sum(axis=1)
    times = np.sort(np.divide(spent, successes, out=np.full(_RESAMPLES, inf), where=successes > 0))
    tail = round(_RESAMPLES * LEVEL / 2)
    return float(times[tail]), float(times[-1 - tail])


def _spent(run: RunRecord, target: int, unit: Unit) -> float:
    return min(hitting_time(run, target, unit), unit.of(run))
