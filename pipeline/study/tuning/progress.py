"""How far a study is, read from the store."""

from dataclasses import dataclass
from functools import cached_property

from ...config.experiment import Study, StudyPlan
from ...store.records import FreshKey, RaceKey
from ...store.snapshot import Snapshot
from ...store.trials import Trial
from ..runner import PlannedRun
from ..status import Phase, Status
from .fresh_seeds import check_count, fresh_runs, most_fresh_runs
from .pools import records_at, trial_settings


@dataclass(frozen=True)
class StudyProgress:
    """`own` is what the store holds at the study's n. `lead` holds its trials, and is the same outside a pool."""

    study: Study
    plan: StudyPlan
    own: Snapshot
    lead: Snapshot

    @property
    def has_all_trials(self) -> bool:
        return self.lead.finished_trials >= self.plan.trials

    @property
    def winner(self) -> Trial | None:
        """The trial that has won among all that have finished, if no more are to come."""
        number = self.lead.winners.get(self.lead.finished_trials)
        if number is None or not self.has_all_trials or self.lead.running_trials:
            return None
        return self.lead.trials[number]

    @cached_property
    def fresh_runs_left(self) -> list[PlannedRun]:
        """There are none before there is a winner."""
        if self.winner is None:
            return []
        settings = trial_settings(self.winner, self.study)
        runs = fresh_runs(self.study, self.plan, self.lead.finished_trials, settings)
        return [run for run in runs if not self.own.has_ended(run.key)]

    @cached_property
    def tuning_runs(self) -> int:
        """The runs of trials and of the final race that have ended at this n."""
        in_trials = sum(len(records_at(trial, self.study)) for trial in self.lead.trials)
        return in_trials + sum(isinstance(key, RaceKey) and key.n == self.study.n for key in self.lead.outcomes)

    @property
    def most_runs_left(self) -> int:
        """Without the long checks."""
        if self.winner:
            return len(self.fresh_runs_left)
        tuning = 0 if self.study.is_only_tested else self.plan.trials * self.study.seeds - self.tuning_runs
        return max(0, tuning) + most_fresh_runs(self.study, self.plan)

    @cached_property
    def status(self) -> Status:
        done = self.tuning_runs + sum(isinstance(key, FreshKey) for key in self.own.outcomes)
        checks = 0 if self.winner else check_count(self.study, self.plan)
        return Status(
            phase=self._phase(),
            done=done,
            total=done + self.most_runs_left + checks,
            is_total_known=self.winner is not None,
            best_k=self.own.best.k if self.own.best else 0,
        )

    def _phase(self) -> Phase:
        if self.winner:
            return Phase.FRESH_SEEDS if self.fresh_runs_left else Phase.FINISHED
        if self.has_all_trials and self.lead.scored_trials and not self.lead.running_trials:
            return Phase.RACE
        return Phase.TRIALS if self.lead.trials else Phase.WAITING
