"""How far a study is at one n, read from the store: its winner, its answers so far, and the runs that it lacks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ...config.experiment import Study, StudyPlan, stored_name
from ...config.solvers import Settings, values_of
from ...config.values import changed
from ...store.experiments import StoredExperiment
from ...store.records import FreshKey, Outcome, Trial, TrialKey
from ...store.snapshot import Snapshot
from ..answers.across import Across, answer_across
from ..answers.one_n import Answers
from ..answers.probes import Probe
from ..runner import PlannedRun
from ..status import Phase, Status
from .fresh_seeds import RESPONSE, FreshSeeds, check_count, most_fresh_runs


@dataclass(frozen=True)
class StudyProgress:
    """`own` is what the store holds at the study's n. `lead` holds its trials, and is the same outside a pool.

    planners: those for each number of trials, which later progress of the same study and plan may share.
    """

    study: Study
    plan: StudyPlan
    own: Snapshot
    lead: Snapshot
    planners: dict[int, FreshSeeds] = field(default_factory=dict)

    @property
    def has_all_trials(self) -> bool:
        return self.lead.ended_trials == len(self.lead.trials) >= self.plan.trials

    @cached_property
    def winner(self) -> Trial | None:
        """The trial that has won among all that have ended, if no more are to come."""
        number = self.lead.winners.get(self.lead.ended_trials)
        return self.lead.trial(number) if number is not None and self.has_all_trials else None

    @property
    def fresh_seeds(self) -> FreshSeeds:
        """It needs a winner."""
        assert self.winner
        if (trials := self.lead.ended_trials) not in self.planners:
            self.planners[trials] = FreshSeeds(self.study, self.plan, trials, settings_at(self.winner, self.study))
        return self.planners[trials]

    @cached_property
    def answers(self) -> Answers | None:
        """Those so far; None before there is a winner, or if none are wanted."""
        return self.fresh_seeds.answers(self.own.outcomes) if self.winner and self.plan.wants_answers else None

    def outcome_of(self, probe: Probe) -> Outcome | None:
        return self.fresh_seeds.outcome_of(probe, self.own.outcomes)

    def runs_left(self) -> Iterator[PlannedRun]:
        """The runs on fresh seeds that can be done now."""
        if self.winner:
            yield from (run for run in self.fresh_seeds.fixed_runs if run.key not in self.own.outcomes)
        if self.answers:
            yield from (self.fresh_seeds.probe_run(probe, RESPONSE) for probe in self.answers.wanted)

    @cached_property
    def is_finished(self) -> bool:
        return self.winner is not None and next(self.runs_left(), None) is None

    @cached_property
    def tuning_runs(self) -> int:
        """The runs of trials and of the final race that have ended at this n."""
        return sum(isinstance(key, TrialKey) and key.n == self.study.n for key in self.lead.outcomes)

    @property
    def most_runs_left(self) -> int:
        """Without the long checks, and those across n."""
        if self.is_finished:
            return 0
        fresh = most_fresh_runs(self.study, self.plan)
        if self.winner:
            done = sum(isinstance(key, FreshKey) and key.trials == self.lead.ended_trials for key in self.own.outcomes)
            fixed = sum(run.key not in self.own.outcomes for run in self.fresh_seeds.fixed_runs)
            return max(fresh - done, fixed + len(self.answers.wanted if self.answers else ()))
        tuning = 0 if self.study.is_only_tested else self.plan.trials * self.study.seeds - self.tuning_runs
        return max(0, tuning) + fresh

    @cached_property
    def status(self) -> Status:
        done = self.tuning_runs + sum(isinstance(key, FreshKey) for key in self.own.outcomes)
        checks = 0 if self.winner else check_count(self.study, self.plan)
        return Status(
            phase=self._phase(),
            done=done,
            total=done + self.most_runs_left + checks,
            is_total_known=self.is_finished,
            best_k=self.own.best.k if self.own.best else 0,
        )

    def _phase(self) -> Phase:
        if self.winner:
            return Phase.FINISHED if self.is_finished else Phase.FRESH_SEEDS
        if self.has_all_trials and any(trial.scores for trial in self.lead.trials):
            return Phase.RACE
        return Phase.TRIALS if self.lead.trials else Phase.WAITING


def read_progress(stored: StoredExperiment) -> StudyProgress:
    """The progress of a stored study towards what was last asked of it."""
    own = lead = stored.read()
    study = own.study
    if study.lead_n != study.n:
        lead = StoredExperiment(stored.database, stored_name(study.name, study.lead_n)).read()
    return StudyProgress(study, own.study_plan, own, lead)


def answers_across(ns: Sequence[int], progress: Mapping[int, StudyProgress]) -> Across | None:
    """The answers across these n so far; None unless each has its winner."""
    answers = [progress[n].answers if n in progress else None for n in ns]
    if len(ns) < 2 or not all(answers):
        return None
    return answer_across(list(filter(None, answers)), lambda probe: progress[probe.n].outcome_of(probe))


def settings_at(trial: Trial, study: Study) -> Settings:
    """A trial's settings at the study's n, which in a pool need not be the lead's."""
    if not study.pool:
        return trial.settings
    values = values_of(trial.settings)
    return changed(study.baseline, {} if trial.is_baseline else {name: values[name] for name in study.space})
