"""A comparison as a plain value, read from Optuna's database alone, and the tables of data that follow from it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any

from kcolor.model.coloring import Coloring
from kcolor.model.problem import Problem

from ...config.budget import budget_name
from ...config.dimension import Point
from ...config.experiment import Comparison, ComparisonPlan, Study
from ...config.problem import problem_columns
from ...store.experiments import ExperimentDatabase, StoredExperiment
from ...store.records import ArmKey, RunFailure, RunRecord
from ...store.snapshot import Snapshot
from ..statistics import LEVEL, Paired, holm, pair
from ..status import Phase, Status
from ..tuning.summary import summarize
from .measures import describe_runs

Row = dict[str, Any]


@dataclass(frozen=True)
class FailedRun:
    arm: str
    seed: int
    error: str


@dataclass(frozen=True)
class Section:
    """A comparison's runs at one n. It may hold more seeds than its plan last asked for."""

    comparison: Comparison
    plan: ComparisonPlan
    outcomes: Mapping[ArmKey, RunRecord | RunFailure]
    best: Coloring | None = None

    @classmethod
    def of(cls, snapshot: Snapshot) -> "Section":
        keys = sorted((key for key in snapshot.outcomes if isinstance(key, ArmKey)), key=lambda key: key.index)
        outcomes = {key: snapshot.outcomes[key] for key in keys}
        return cls(snapshot.comparison, snapshot.comparison_plan, outcomes, snapshot.verified_best)

    def as_asked(self, plan: ComparisonPlan) -> "Section":
        """Only the seeds of this plan."""
        outcomes = {key: outcome for key, outcome in self.outcomes.items() if key.index < plan.seeds}
        return replace(self, plan=plan, outcomes=outcomes)

    @property
    def n(self) -> int:
        return self.comparison.n

    @property
    def labels(self) -> list[str]:
        return list(self.comparison.arms)

    @cached_property
    def arms(self) -> dict[str, list[RunRecord]]:
        """The finished runs of each arm, by its label."""
        arms: dict[str, list[RunRecord]] = {label: [] for label in self.labels}
        for key, outcome in self.outcomes.items():
            if isinstance(outcome, RunRecord):
                arms[self.labels[key.place]].append(outcome)
        return arms

    @property
    def records(self) -> list[RunRecord]:
        return [run for runs in self.arms.values() for run in runs]

    @property
    def failures(self) -> list[FailedRun]:
        return [
            FailedRun(self.labels[key.place], self.comparison.seed + key.index, outcome.error)
            for key, outcome in self.outcomes.items()
            if isinstance(outcome, RunFailure)
        ]

    @property
    def failed_arms(self) -> list[str]:
        """Those of a finished section whose every run failed."""
        return [label for label, runs in self.arms.items() if not runs and self.status.is_finished]

    @property
    def seeds(self) -> range:
        """Those that it has run or is to run."""
        count = max([self.plan.seeds, *(key.index + 1 for key in self.outcomes)])
        return range(self.comparison.seed, self.comparison.seed + count)

    @cached_property
    def keys_left(self) -> list[ArmKey]:
        """Seed by seed, so that a machine whose speed drifts slows all arms alike."""
        keys = [ArmKey(place, index) for index in range(self.plan.seeds) for place in range(len(self.labels))]
        return [key for key in keys if key not in self.outcomes]

    @property
    def status(self) -> Status:
        phase = Phase.BEGUN if self.best or self.outcomes else Phase.WAITING
        return Status(
            phase=phase if self.keys_left else Phase.FINISHED,
            done=len(self.outcomes),
            total=len(self.outcomes) + len(self.keys_left),
            best_k=self.best.k if self.best else 0,
        )

    @property
    def target(self) -> int:
        """The k that counts as a success: `budget.target`, or else the best that any run reached."""
        return self.comparison.budget.target or max((run.k for run in self.records), default=1)

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """The arms to test: each against the control, or without one every two."""
        if (control := self.plan.control) is None:
            return list(combinations(self.labels, 2))
        return [(label, control) for label in self.labels if label != control]

    @cached_property
    def about(self) -> Row:
        """The last columns of each of its rows."""
        comparison = self.comparison
        seeds = {"first_seed": self.seeds[0], "last_seed": self.seeds[-1]} if self.seeds else {}
        return problem_columns(comparison.problem) | {"budget": budget_name(comparison.budget)} | seeds


@dataclass(frozen=True)
class PairTest:
    """`arm` less `other` at one n, with its p-value corrected for all the tests of the comparison."""

    section: Section
    arm: str
    other: str
    paired: Paired
    p_holm: float

    @property
    def better(self) -> str | None:
        if self.p_holm >= LEVEL:
            return None
        return self.arm if self.paired.rank_biserial > 0 else self.other

    def row(self) -> Row:
        low, high = self.paired.interval
        return {
            "n": self.section.n,
            "arm": self.arm,
            "other": self.other,
            "pairs": len(self.paired.differences),
            "score_difference": self.paired.gain,
            "low": low,
            "high": high,
            "k_difference": self.paired.k_gain,
            "rank_biserial": self.paired.rank_biserial,
            "p_value": self.paired.p_value,
            "p_holm": self.p_holm,
            "better": self.better,
            **self.section.about,
        }


@dataclass(frozen=True, kw_only=True)
class ArmTuning:
    """The study whose winner an arm is at one n: the values that it tuned, and what the store holds of its effort."""

    label: str
    n: int
    study: Study
    values: Point
    trials: int
    runs: int
    seconds: float


@dataclass(frozen=True)
class Results:
    """A comparison at each of its n, with how those of its arms were tuned that are a study's winner."""

    sections: list[Section]
    tunings: Sequence[ArmTuning] = ()

    @property
    def name(self) -> str:
        return self.sections[0].comparison.name

    @property
    def problem(self) -> Problem:
        return self.sections[0].comparison.problem

    @property
    def labels(self) -> list[str]:
        return self.sections[0].labels

    @property
    def ns(self) -> list[int]:
        return [section.n for section in self.sections]

    @property
    def finished(self) -> bool:
        return all(section.status.is_finished for section in self.sections)

    @cached_property
    def runs(self) -> list[Row]:
        return [
            {"arm": label, "n": section.n, **run.columns(), **section.about}
            for section in self.sections
            for label, runs in section.arms.items()
            for run in runs
        ]

    @cached_property
    def summary(self) -> list[Row]:
        return [
            {"arm": label, "n": section.n, **describe_runs(runs, section.target), **section.about}
            for section in self.sections
            for label, runs in section.arms.items()
            if runs
        ]

    @cached_property
    def pair_tests(self) -> list[PairTest]:
        """With Holm's correction over all of them. There are none at an n whose seeds are still to come."""
        uncorrected = [
            PairTest(section, arm, other, paired, paired.p_value)
            for section in self.sections
            if section.status.is_finished
            for arm, other in section.pairs
            if (paired := pair(section.arms[arm], section.arms[other]))
        ]
        corrected = holm([test.paired.p_value for test in uncorrected])
        return [replace(test, p_holm=p_holm) for test, p_holm in zip(uncorrected, corrected, strict=True)]

    @property
    def tests(self) -> list[Row]:
        return [test.row() for test in self.pair_tests]


def read_results(database: ExperimentDatabase, name: str) -> Results:
    """All that the store holds of the comparison with this name, half done or not."""
    listings = [each for each in database.listings(name) if each.is_comparison]
    sections = [Section.of(StoredExperiment(database, each.stored_name).read()) for each in listings]
    return Results(sections, [tuning for section in sections for tuning in _tunings(section.comparison, database)])


def _tunings(comparison: Comparison, database: ExperimentDatabase) -> Iterator[ArmTuning]:
    """Of a study that lacks the comparison's n, it is its nearest. One that has been removed is left out."""
    for label, name in comparison.winners_of.items():
        if listings := [each for each in database.listings(name) if not each.is_comparison]:
            nearest = min(listings, key=lambda each: (abs(each.n - comparison.n), -each.n))
            summary = summarize(StoredExperiment(database, nearest.stored_name))
            records = summary.tuning_records
            yield ArmTuning(
                label=label,
                n=comparison.n,
                study=summary.definition,
                values=summary.definition.search_space.point_of(comparison.arms[label]),
                trials=summary.trial_count,
                runs=len(records),
                seconds=sum(record.seconds for record in records),
            )
