"""One trial at work: its seeds in turn, each at every n of its study, until it is complete, pruned or has failed."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

from optuna.trial import TrialState

from kcolor.model.checks import InputError
from kcolor.search.own_code import OwnCodeError

from ...config.experiment import Study
from ...config.solvers import Settings, checked
from ...store.outbox import ChildUpdate
from ...store.records import RaceKey, RunFailure, TrialKey
from ...store.snapshot import Snapshot
from ...store.trials import RunningTrial
from ...tracking import names
from ...tracking.colors import GREY
from ..runner import PlannedRun, Runner
from .pools import seed_score, settings_at
from .tuners import Tuner

_INTERRUPTED = TrialState.WAITING


def planned_run(study: Study, key: TrialKey | RaceKey, settings: Settings, is_baseline: bool) -> PlannedRun:
    """A trial's run at the study's n, given the trial's settings at the lead's."""
    role = "race" if isinstance(key, RaceKey) else "trial"
    label = f"{role} {key.trial:03}"
    return PlannedRun(
        key=key,
        job=study.search(settings_at(settings, is_baseline, study), study.trial_seed(key.index)),
        label=f"{label} (baseline)" if is_baseline else label,
        tags={names.ROLE: role, names.TRIAL: str(key.trial), names.COLOR: GREY},
    )


def trial_update(number: int, state: TrialState, score: float | None) -> ChildUpdate:
    """Tells a trial's runs in MLflow how it ended."""
    return ChildUpdate(
        where={names.TRIAL: str(number), names.ROLE: "trial"},
        tags={names.TRIAL_STATE: state.name.lower()},
        metrics={} if score is None else {names.TRIAL_MEAN_SCORE: score},
    )


@dataclass(frozen=True, kw_only=True)
class TrialWork:
    """`snapshot` is the lead's when the trial was leased."""

    trial: RunningTrial
    lead: Study
    studies: Mapping[int, Study]
    runners: Mapping[int, Runner]
    tuner: Tuner
    snapshot: Snapshot

    def do(self) -> TrialState:
        """Run the trial, and record its end in the same locked step that gives up its lease."""
        trial, holder = self.trial, self.runners[self.lead.n].stored
        state = self._run()
        mean = None if state in (_INTERRUPTED, TrialState.FAIL) else fmean(trial.scores)
        if state != _INTERRUPTED:
            trial.write_scores()
            for n in self.lead.tuned_ns:
                self.runners[n].update_children(trial_update(trial.number, state, mean))
        with holder.locked():
            if state == _INTERRUPTED:
                holder.requeue(trial.number)
            else:
                holder.optuna.tell(trial.optuna, mean if state == TrialState.COMPLETE else None, state)
            holder.end_lease(trial.number)
        return state

    def _run(self) -> TrialState:
        try:
            settings = checked(self.tuner.suggest(self.trial))
        except (InputError, OwnCodeError) as error:  # each setting is allowed, but not all together
            return self._fail(str(error).splitlines()[0])
        self.trial.write_settings(settings)
        for index in range(self.lead.seeds):
            if self._is_pruned_before(index):
                return TrialState.PRUNED
            if (ending := self._run_seed(index, settings)) is not None:
                return ending
        return TrialState.COMPLETE

    def _is_pruned_before(self, index: int) -> bool:
        """A resumed trial that has begun this seed was let through already."""
        starts_new_seed = len(self.trial.records) == index * len(self.lead.tuned_ns)
        return index > 0 and starts_new_seed and self.tuner.prunes(self.trial, self.runners[self.lead.n].stored.trials)

    def _run_seed(self, index: int, settings: Settings) -> TrialState | None:
        """Do those of the seed's runs that the trial lacks, and score it. Returns a state if that ends the trial."""
        trial, ns = self.trial, self.lead.tuned_ns
        key, first = TrialKey(trial.number, index), index * len(ns)
        for n in ns[len(trial.records) - first :]:
            planned = planned_run(self.studies[n], key, settings, trial.is_baseline)
            outcome = self.runners[n].run(planned, self.snapshot.crash_of(key))
            if outcome is None:
                return _INTERRUPTED
            if isinstance(outcome, RunFailure):
                return self._fail(outcome.error)
            trial.add_record(outcome)
        trial.scores.append(seed_score(trial.records[first : first + len(ns)], self.snapshot.scales))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The reported value is ignored")  # a resumed trial repeats its reports
            trial.optuna.report(fmean(trial.scores), len(trial.scores))
        return None

    def _fail(self, error: str) -> TrialState:
        self.trial.write_error(error)
        return TrialState.FAIL
