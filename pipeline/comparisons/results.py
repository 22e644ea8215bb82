"""A comparison as a plain value, read from Optuna's database alone, and the statistics that follow from it.

The notes of its study at each n, beside those of store/studies.py:
    comparison          what it is
    seeds               how many it was last asked for
    run/ARM/INDEX       the outcome of a run; ARM is the arm's place in the list
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, groupby
from math import inf
from statistics import fmean, median, stdev
from typing import Any

from kcolor.model.checks import InputError, Note

from ..analysis.paired import LEVEL, holm, pair, step_seconds
from ..config.compare_job import Comparison
from ..runs.outcome import Outcome
from ..store.studies import Notes

Row = dict[str, Any]
COLUMN = {"steps": 2, "seconds": 3}  # of an outcome's curve


@dataclass(frozen=True)
class Results:
    """The runs of each arm at each n. `wanted` counts the runs asked for, and `failed` those that raised an error."""

    comparisons: list[Comparison]
    outcomes: dict[int, dict[str, list[Outcome]]]
    wanted: int
    failed: int

    @property
    def name(self) -> str:
        return self.comparisons[0].name

    @property
    def finished(self) -> bool:
        return len(self.runs) + self.failed >= self.wanted

    def target(self, n: int) -> int:
        """The k that counts as a success: `budget.target`, or else the best that any run reached at this n."""
        found = [run.k for runs in self.outcomes[n].values() for run in runs]
        return self.comparisons[0].budget.target or max(found, default=1)

    @cached_property
    def runs(self) -> list[Row]:
        return [
            {"arm": arm, "n": n, "seed": run.seed, "k": run.k, "score": run.score, "steps": run.steps}
            | {"seconds": run.seconds, "found_at_steps": run.curve[-1][2], "found_at_seconds": run.curve[-1][3]}
            for n, arms in self.outcomes.items()
            for arm, runs in arms.items()
            for run in runs
        ]

    @cached_property
    def summary(self) -> list[Row]:
        return [
            {"arm": arm, "n": n} | describe_runs(runs, self.target(n))
            for n, arms in self.outcomes.items()
            for arm, runs in arms.items()
            if runs
        ]

    @cached_property
    def tests(self) -> list[Row]:
        """Each two arms at each n, with Holm's correction over all of these. None while seeds are still to come."""
        pairs = [
            (n, first, second, paired)
            for n, arms in self.outcomes.items()
            for first, second in combinations(arms, 2)
            if self.finished and (paired := pair(arms[first], arms[second]))
        ]
        rows = []
        for (n, first, second, each), corrected in zip(pairs, holm([each[3].p_value for each in pairs]), strict=True):
            better = None if corrected >= LEVEL else first if each.rank_biserial > 0 else second
            sizes = {"score_difference": each.gain, "low": each.interval[0], "high": each.interval[1]}
            sizes |= {"k_difference": each.k_gain, "rank_biserial": each.rank_biserial}
            about = {"n": n, "arm": first, "other": second, "pairs": len(each.differences)}
            rows.append(about | sizes | {"p_value": each.p_value, "p_holm": corrected, "better": better})
        return rows

    @property
    def fairness(self) -> str:
        """Whether the budget gave the arms the same chance."""
        first = self.comparisons[0]
        if first.budget.steps is None:
            return "Every arm had the same seconds, which is fair between any solvers as long as the cores were idle."
        if len({settings["name"] for settings in first.arms.values()}) == 1:
            return "Every arm had the same steps of the same solver, which is fair; the seconds show what they cost."
        return (
            "These solvers mean different things by a step, so equal steps are not a fair comparison. "
            "Judge by the seconds, or give budget.seconds instead."
        )


def describe_runs(runs: Sequence[Outcome], target: int) -> Row:
    ks = [run.k for run in runs]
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
        "ert_steps": expected_running_time(runs, target, "steps"),
        "ert_seconds": expected_running_time(runs, target, "seconds"),
    }


def hitting_time(run: Outcome, target: int, unit: str) -> float:
    """The steps or seconds after which the run first had so many colours; infinity if it never did."""
    return next((point[COLUMN[unit]] for point in run.curve if point[1] >= target), inf)


def expected_running_time(runs: Sequence[Outcome], target: int, unit: str) -> float:
    """All that the runs spent until they reached the target or ended, divided by the number that reached it."""
    successes = sum(run.k >= target for run in runs)
    spent = sum(min(hitting_time(run, target, unit), getattr(run, unit)) for run in runs)
    return spent / successes if successes else inf


def run_note(arm: int, index: int) -> str:
    return f"run/{arm}/{index}"


def results_of(studies: Sequence[Notes]) -> Results:
    """From the notes of a comparison's study at each n."""
    comparisons, outcomes, wanted, failed = [], dict[int, dict[str, list[Outcome]]](), 0, 0
    for notes in studies:
        comparison, seeds = Comparison.from_stored(notes["comparison"]), notes.get("seeds", 0)
        comparisons.append(comparison)
        wanted += seeds * len(comparison.arms)
        for place, arm in enumerate(comparison.arms):
            found = [notes[key] for index in range(seeds) if (key := run_note(place, index)) in notes]
            outcomes.setdefault(comparison.n, {})[arm] = [Outcome(**each) for each in found if "error" not in each]
            failed += sum("error" in each for each in found)
    return Results(comparisons, outcomes, wanted, failed)


def load_comparisons(all_notes: dict[str, Notes]) -> list[Results]:
    """Every comparison, by name."""
    ours = [notes for notes in all_notes.values() if "comparison" in notes and not notes.get("removing")]
    ours.sort(key=lambda notes: (notes["comparison"]["name"], notes["comparison"]["n"]))
    found = []
    for name, studies in groupby(ours, lambda notes: notes["comparison"]["name"]):
        try:
            found.append(results_of(list(studies)))
        except InputError as error:
            warnings.warn(f"the comparison {name!r} is skipped: {error}", Note, stacklevel=2)
    return found
