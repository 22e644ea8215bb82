"""A study's trials, as Optuna's database holds them.

A trial's user attributes:
    origin     baseline, n=… for a neighbour's winner, or missing for the sampler's
    point      in a finite space, the point that it was queued for
    settings   all of the solver's, at the n whose study holds the trials
    outcomes   a record for each finished run: seed by seed, and within a seed each n of a pool
    scores     one for each seed, once the trial has finished
    error      the fault in the user's code that failed it
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import Any

import optuna
from optuna.trial import FrozenTrial, TrialState

from ..config.solvers import Settings, from_store
from .codec import decode_record, encode_outcome
from .records import RunRecord

BASELINE, SAMPLER = "baseline", "sampler"
_ENDED_WELL = TrialState.COMPLETE, TrialState.PRUNED


@dataclass(frozen=True)
class Trial:
    """One trial, read from Optuna's value."""

    frozen: FrozenTrial

    @property
    def number(self) -> int:
        return self.frozen.number

    @property
    def state(self) -> TrialState:
        return self.frozen.state

    @property
    def params(self) -> dict[str, Any]:
        return self.frozen.params

    @property
    def point(self) -> dict[str, Any]:
        """Its params, which a trial that is queued does not have yet."""
        return dict(self.frozen.user_attrs.get("point", self.params))

    @property
    def origin(self) -> str:
        return str(self.frozen.user_attrs.get("origin", SAMPLER))

    @property
    def is_baseline(self) -> bool:
        return self.origin == BASELINE

    @property
    def error(self) -> str | None:
        return self.frozen.user_attrs.get("error") if self.state == TrialState.FAIL else None

    @property
    def run_count(self) -> int:
        return len(self.frozen.user_attrs.get("outcomes", ()))

    @property
    def is_scored(self) -> bool:
        """Whether kcolor ran it, until it was complete or pruned."""
        return self.state in _ENDED_WELL and self.run_count > 0

    @property
    def is_foreign(self) -> bool:
        """Whether another program added it."""
        return self.state in _ENDED_WELL and self.run_count == 0

    @property
    def was_pruned(self) -> bool:
        return self.state == TrialState.PRUNED

    @cached_property
    def settings(self) -> Settings:
        return from_store(self.frozen.user_attrs["settings"])

    @cached_property
    def records(self) -> list[RunRecord]:
        return [decode_record(each) for each in self.frozen.user_attrs.get("outcomes", ())]

    @property
    def has_scores(self) -> bool:
        """The first release kept none. It had no pools, so there a seed's score is that of its one run."""
        return "scores" in self.frozen.user_attrs

    @property
    def scores(self) -> list[float]:
        if self.has_scores:
            return list(self.frozen.user_attrs["scores"])
        return [record.score for record in self.records]

    @property
    def score(self) -> float:
        """The mean over the seeds that it ran."""
        return fmean(self.scores)


class RunningTrial:
    """The trial that a worker has leased. It may have finished some runs before an interruption."""

    def __init__(self, asked: optuna.Trial) -> None:
        self.optuna = asked
        self.number = asked.number
        self.is_baseline = asked.user_attrs.get("origin") == BASELINE
        self.records = [decode_record(each) for each in asked.user_attrs.get("outcomes", ())]
        self.scores: list[float] = []

    def write_settings(self, settings: Settings) -> None:
        self.optuna.set_user_attr("settings", settings)

    def add_record(self, record: RunRecord) -> None:
        self.records.append(replace(record, improvements=()))
        self.optuna.set_user_attr("outcomes", [encode_outcome(each) for each in self.records])

    def write_scores(self) -> None:
        self.optuna.set_user_attr("scores", self.scores)

    def write_error(self, error: str) -> None:
        self.optuna.set_user_attr("error", error)


@dataclass(frozen=True)
class Proposal:
    """Params that a trial is to have, where they are not left to the sampler."""

    params: Mapping[str, Any]
    origin: str = SAMPLER
    in_finite_space: bool = False

    def enqueue(self, study: optuna.Study) -> None:
        attributes: dict[str, Any] = {}
        if self.origin != SAMPLER:
            attributes["origin"] = self.origin
        if self.in_finite_space:
            attributes["point"] = self.params
        study.enqueue_trial(dict(self.params), attributes)


def best_complete(trials: Sequence[Trial]) -> int | None:
    """The complete trial with the highest score; of equals the first, so that the baseline wins ties."""
    complete = [trial for trial in trials if trial.is_scored and not trial.was_pruned]
    if not complete:
        return None
    return max(complete, key=lambda trial: (trial.frozen.value, -trial.number)).number
