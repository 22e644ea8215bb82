"""The tuners: which settings a trial gets, when it is stopped early, and which trial wins."""

import random
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import optuna
from optuna.pruners import BasePruner, MedianPruner, NopPruner, SuccessiveHalvingPruner
from optuna.samplers import BaseSampler, RandomSampler, TPESampler

from ...config.experiment import Study
from ...config.solvers import Settings, values_of, with_values
from ...config.space import Dimension, combinations
from ...config.values import digest
from ...store.records import RaceKey, RunRecord
from ...store.snapshot import Snapshot
from ...store.trials import BASELINE, Proposal, RunningTrial, Trial, best_complete
from . import race
from .model_sampler import new_model_sampler
from .pools import seed_score

Point = dict[str, Any]
ReadTrials = Callable[[], Sequence[Trial]]


@dataclass(frozen=True)
class Decision:
    """The trial that leads. It has won once there are no runs `waiting`."""

    leader: int | None
    waiting: Sequence[RaceKey] = ()


class Tuner(Protocol):
    def trial_count(self, asked: int) -> int:
        """How many trials the study is to have."""

    def propose(self, trials: Sequence[Trial], hint: Proposal | None) -> Proposal | None:
        """The next trial's params, or None to leave them to `suggest`. `hint` is a neighbour's winner."""

    def suggest(self, trial: RunningTrial) -> Settings:
        """The settings of a trial that has begun."""

    def prunes(self, trial: RunningTrial, read_trials: ReadTrials) -> bool:
        """Whether the trial ends with the seeds that it has run."""

    def decide(self, lead: Snapshot) -> Decision:
        """Given the trials that have finished."""


def tuner_of(study: Study) -> Tuner:
    if study.is_grid:
        return GridTuner(study)
    return RacingTuner(study) if study.pruner == "race" else OptunaTuner(study)


class OptunaTuner:
    """The baseline first, then a sampler's settings. One of Optuna's pruners stops trials, and the best mean wins."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._points = combinations(study.space)  # None if there are too many to list
        self._baseline = {name: value for name, value in _baseline_point(study).items() if value in study.space[name]}

    def trial_count(self, asked: int) -> int:
        """No more than there are to tell apart."""
        if self._points is None:
            return asked
        if _baseline_point(self._study) in self._points:
            return min(asked, len(self._points))
        return min(asked, len(self._points) + 1)

    def propose(self, trials: Sequence[Trial], hint: Proposal | None) -> Proposal | None:
        if not any(trial.is_baseline for trial in trials):
            return Proposal(self._baseline, BASELINE, in_finite_space=self._points is not None)
        if self._points is None:
            return hint
        untried = self._untried(trials)  # among so few points, a sampler would repeat itself
        if hint and hint.params in untried:
            return Proposal(hint.params, hint.origin, in_finite_space=True)
        point = self._draw(trials)
        if point not in untried:
            point = random.Random(len(trials)).choice(untried)
        return Proposal(point, in_finite_space=True)

    def suggest(self, trial: RunningTrial) -> Settings:
        """The baseline keeps those of its settings that lie outside the space."""
        study = self._study
        trial.optuna.study.sampler = self._sampler(trial.number)
        trial.optuna.study.pruner = self._pruner()
        names = self._baseline if trial.is_baseline else study.space
        return with_values(study.baseline, {name: _suggest(trial.optuna, name, study.space[name]) for name in names})

    def prunes(self, trial: RunningTrial, read_trials: ReadTrials) -> bool:
        return not trial.is_baseline and trial.optuna.should_prune()

    def decide(self, lead: Snapshot) -> Decision:
        return Decision(best_complete(lead.trials))

    def _untried(self, trials: Sequence[Trial]) -> list[Point]:
        assert self._points is not None
        tried = {frozenset(trial.point.items()) for trial in trials}
        return [point for point in self._points if frozenset(point.items()) not in tried] or self._points

    def _draw(self, trials: Sequence[Trial]) -> Point:
        """What the sampler would give the next trial. It is asked in a copy of the study, since asking is final."""
        copy = optuna.create_study(direction="maximize", sampler=self._sampler(len(trials)))
        copy.add_trials([trial.frozen for trial in trials])
        asked = copy.ask()
        return {name: _suggest(asked, name, dimension) for name, dimension in self._study.space.items()}

    def _sampler(self, trial: int) -> BaseSampler:
        """Each trial has a seed of its own, so neither a resume nor a second worker repeats a point."""
        study = self._study
        if study.sampler == "model":
            return new_model_sampler(_seed_of(study.seed, study.n))
        seed = _seed_of(study.seed, study.n, trial)
        if study.sampler == "tpe":
            with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
                return TPESampler(seed=seed, n_startup_trials=8, constant_liar=True)
        return RandomSampler(seed)

    def _pruner(self) -> BasePruner:
        if self._study.pruner == "halving":
            return SuccessiveHalvingPruner(min_resource=1, reduction_factor=2)
        if self._study.pruner == "median":
            return MedianPruner(n_startup_trials=4)
        return NopPruner()


class GridTuner(OptunaTuner):
    """Every point once, in order. The baseline is a trial only if it lies on the grid."""

    def trial_count(self, asked: int) -> int:
        return len(self._points or ())

    def propose(self, trials: Sequence[Trial], hint: Proposal | None) -> Proposal | None:
        untried = self._untried(trials)
        if self._baseline in untried and not any(trial.is_baseline for trial in trials):
            return Proposal(self._baseline, BASELINE, in_finite_space=True)
        return Proposal(untried[0], in_finite_space=True)


class RacingTuner(OptunaTuner):
    """Trials are pruned and the winner is picked as `race.py` says."""

    def prunes(self, trial: RunningTrial, read_trials: ReadTrials) -> bool:
        if trial.is_baseline:
            return False
        own = race.Entrant(trial.number, trial.optuna.params, trial.scores)
        return not race.keeps_running(own, _entrants(read_trials()), self._study.seeds)

    def decide(self, lead: Snapshot) -> Decision:
        """Go through the final race, round by round, as far as the store has its runs."""
        entrants = {each.number: each for each in _entrants(lead.trials)}
        runs_left = sum(self._study.seeds - len(each.scores) for each in entrants.values())
        waiting: list[RaceKey] = []
        while batch := race.next_round(list(entrants.values()), runs_left):
            keys = [[RaceKey(trial, index, n) for n in self._study.tuned_ns] for trial, index in batch]
            waiting = [key for of_seed in keys for key in of_seed if not lead.has_ended(key)]
            if waiting:
                break
            for of_seed in keys:
                _add_seed(entrants, of_seed, lead)
            runs_left -= len(batch)
        if not entrants:
            return Decision(best_complete(lead.trials))
        return Decision(race.winner(list(entrants.values())), waiting)


def _add_seed(entrants: dict[int, race.Entrant], keys: Sequence[RaceKey], lead: Snapshot) -> None:
    """A trial whose run failed leaves the race."""
    trial = keys[0].trial
    records = [outcome for key in keys if isinstance(outcome := lead.outcomes[key], RunRecord)]
    if len(records) < len(keys):
        entrants.pop(trial, None)
    elif entrant := entrants.get(trial):
        entrants[trial] = race.Entrant(trial, entrant.params, [*entrant.scores, seed_score(records, lead.scales)])


def _entrants(trials: Sequence[Trial]) -> list[race.Entrant]:
    return [race.Entrant(trial.number, trial.params, trial.scores) for trial in trials if trial.is_scored]


def _baseline_point(study: Study) -> Point:
    values = values_of(study.baseline)
    return {name: values[name] for name in study.space}


def _seed_of(*numbers: int) -> int:
    return int(digest(numbers, 7), 16)


def _suggest(trial: optuna.Trial, name: str, dimension: Dimension) -> Any:
    if dimension.choices is not None:
        return trial.suggest_categorical(name, dimension.choices)
    if isinstance(dimension.low, int):
        return trial.suggest_int(name, dimension.low, dimension.high, log=dimension.log)
    return trial.suggest_float(name, dimension.low, dimension.high, log=dimension.log)
