"""Judges a study's trials from their runs: when each ends, which runs the final race needs, and which trial wins."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from ...config.experiment import Study
from ...store.optuna_tables import TrialResult, results_naming
from ...store.records import RunFailure, RunRecord, TrialKey
from ...store.snapshot import Snapshot
from ..objectives import objective_of
from . import race
from .proposals import Proposer


@dataclass(frozen=True)
class TrialStage:
    """How far a trial is. It has ended if no runs are `waiting`: with an error, or else with its scores."""

    scores: Sequence[float] = ()
    error: str | None = None
    waiting: Sequence[TrialKey] = ()


@dataclass(frozen=True)
class Decision:
    """The trial that leads. It has won once no runs of the final race are `waiting`."""

    leader: int | None
    waiting: Sequence[TrialKey] = ()


class Judge:
    """All that it says follows from `lead`, the snapshot of the study that holds the trials."""

    def __init__(self, study: Study) -> None:
        self._study, self._proposer = study, Proposer(study)
        self.objective = objective_of(study.objective, study.budget)
        self._pruned: dict[tuple[int, int], bool] = {}  # by a trial's place and its seeds so far

    def stage_of(self, place: int, lead: Snapshot) -> TrialStage:
        """A trial that cannot be pruned wants all its seeds at once, and any other one at a time."""
        study, trial = self._study, lead.trials[place]
        at_once = 1 if self._can_be_pruned(place, lead) else study.seeds
        scores: list[float] = []
        while len(scores) < study.seeds and not (scores and self._is_pruned(place, scores, lead)):
            seeds = [self._keys(trial.number, index) for index in range(len(scores), len(scores) + at_once)]
            keys = [key for of_seed in seeds for key in of_seed]
            if waiting := [key for key in keys if key not in lead.outcomes]:
                return TrialStage(waiting=waiting)
            if errors := [outcome.error for key in keys if isinstance(outcome := lead.outcomes[key], RunFailure)]:
                return TrialStage(error=errors[0])
            scores = self.scores_of(trial.number, lead)[: len(scores) + at_once]
        return TrialStage(scores)

    def scores_of(self, trial: int, lead: Snapshot) -> list[float]:
        """A trial's score on each seed that it has run, in the final race too.

        In a pool, that is the mean over its n of the score as a percentage of the upper bound.
        """
        by_seed = zip(*(lead.records_of(trial, n) for n in self._study.tuned_ns), strict=False)
        return [self._seed_score(records, lead.scales) for records in by_seed]

    def decide(self, lead: Snapshot) -> Decision:
        """The leader among the trials that have ended. Without a race it is the best of those that ran every seed."""
        entrants = {place: self._entrant(place, lead) for place, trial in enumerate(lead.trials) if trial.scores}
        complete = [each for each in entrants.values() if len(each.scores) == self._study.seeds] or [*entrants.values()]
        waiting = self._race(entrants, lead) if self._study.pruner == "race" else []
        if self._study.pruner == "race" and entrants:
            return Decision(lead.trials[race.winner(list(entrants.values()), self.objective.average)].number, waiting)
        best = max(complete, key=lambda each: (self.objective.average(each.scores), -each.number), default=None)
        return Decision(None if best is None else lead.trials[best.number].number)

    def optuna_results(self, winner: int, lead: Snapshot) -> dict[int, TrialResult]:
        """Each trial's mean over all its seeds, under states that make the winner Optuna's best trial."""
        scores = {trial.number: self.scores_of(trial.number, lead) for trial in lead.trials if trial.scores}
        means = {number: self.objective.average(own) for number, own in scores.items()}
        return results_naming(
            winner, means, {number for number, own in scores.items() if len(own) >= self._study.seeds}
        )

    def _keys(self, trial: int, index: int) -> list[TrialKey]:
        return [TrialKey(trial, index, n) for n in self._study.tuned_ns]

    def _seed_score(self, records: Sequence[RunRecord], scales: Sequence[float] | None) -> float:
        scores = list(map(self.objective.seed_score, records))
        return fmean(100 * score / scale for score, scale in zip(scores, scales, strict=True)) if scales else scores[0]

    def _entrant(self, place: int, lead: Snapshot, scores: Sequence[float] = ()) -> race.Entrant:
        """The race knows trials by their places, so that other programs' trials change nothing."""
        trial = lead.trials[place]
        return race.Entrant(place, trial.settings, scores or trial.scores)

    def _can_be_pruned(self, place: int, lead: Snapshot) -> bool:
        """Whether a pruner has earlier trials to hold this one against. The baseline always goes on."""
        if self._study.pruner == "none" or lead.trials[place].is_baseline:
            return False
        return bool(self._proposer.seen_by(place, lead.trials))

    def _is_pruned(self, place: int, scores: Sequence[float], lead: Snapshot) -> bool:
        """A trial that has begun its next seed was let through already."""
        if any(key in lead.outcomes for key in self._keys(lead.trials[place].number, len(scores))):
            return False
        if (place, len(scores)) not in self._pruned:
            seen = self._proposer.seen_by(place, lead.trials)
            if self._study.pruner == "race":
                rivals = [self._entrant(other, lead) for other, trial in enumerate(seen) if trial.scores]
                own = self._entrant(place, lead, scores)
                is_pruned = not race.keeps_running(own, rivals, self._study.seeds, self.objective.average)
            else:
                is_pruned = self._proposer.prunes(scores, seen)
            self._pruned[place, len(scores)] = is_pruned
        return self._pruned[place, len(scores)]

    def _race(self, entrants: dict[int, race.Entrant], lead: Snapshot) -> list[TrialKey]:
        """Take the entrants through the final race as far as the store has its runs, and return those that it lacks.

        A trial whose run has failed leaves the race.
        """
        runs_left = sum(self._study.seeds - len(each.scores) for each in entrants.values())
        while batch := race.next_round(list(entrants.values()), runs_left, self.objective.average):
            keys = [key for place, index in batch for key in self._keys(lead.trials[place].number, index)]
            if waiting := [key for key in keys if key not in lead.outcomes]:
                return waiting
            for place, last in dict(sorted(batch)).items():
                scores = self.scores_of(lead.trials[place].number, lead)
                if len(scores) > last:
                    entrants[place] = self._entrant(place, lead, scores[: last + 1])
                else:
                    del entrants[place]
            runs_left -= len(batch)
        return []
