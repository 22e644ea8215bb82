"""Which runs a study needs: its trials, then the final race, then the runs on fresh seeds."""

from collections.abc import Mapping
from functools import partial

from optuna.trial import TrialState

from kcolor.model.checks import InputError

from ...config.experiment import Study, StudyPlan
from ...store.experiments import ExperimentDatabase, StoredExperiment
from ...store.snapshot import Snapshot
from ...store.trials import Proposal, RunningTrial
from ..runner import Runner, Work
from ..worker import Step
from .progress import StudyProgress
from .trial_runs import TrialWork, planned_run
from .tuners import Decision, tuner_of

_MOST_FAILURES = 3  # of one worker's trials, while none has worked


class StudySchedule:
    def __init__(self, studies: Mapping[int, Study], plans: Mapping[int, StudyPlan]) -> None:
        self._studies, self._plans = studies, plans
        self._tuners = {n: tuner_of(study) for n, study in studies.items()}
        self._failures = 0

    def next_step(self, n: int, runners: Mapping[int, Runner]) -> Step:
        """In a pool, the tuning of each n is that of the lead's study, under whose lock all of this happens."""
        study, runner = self._studies[n], runners[n]
        holder = runners[study.lead_n].stored
        with holder.locked():
            progress = self._read(study, runners)
            if progress.winner is None:
                if work := self._lease_tuning(self._studies[study.lead_n], progress.lead, runners):
                    return Step(progress.status, work)
                progress = self._read(study, runners)  # it may have a winner now
            return Step(progress.status, runner.lease_first(progress.fresh_runs_left, progress.own))

    def _read(self, study: Study, runners: Mapping[int, Runner]) -> StudyProgress:
        lead = runners[study.lead_n].stored.read()
        own = lead if study.n == study.lead_n else runners[study.n].stored.read()
        return StudyProgress(study, self._plans[study.n], own, lead)

    def _refuse_if_all_failed(self, lead: Study, snapshot: Snapshot) -> None:
        failed = snapshot.failed_trials
        is_hopeless = self._failures >= _MOST_FAILURES or len(failed) >= self._plans[lead.n].trials
        if failed and not snapshot.scored_trials and is_hopeless:
            raise InputError(f"every trial at n={lead.n} has failed, the last since {failed[-1].error}")

    def _lease_tuning(self, lead: Study, snapshot: Snapshot, runners: Mapping[int, Runner]) -> Work | None:
        """A trial, or a run of the final race. If neither is left, this stores the winner."""
        holder = runners[lead.n].stored
        self._refuse_if_all_failed(lead, snapshot)
        alive = [trial for trial in snapshot.running_trials if not _requeue_if_dead(holder, trial.number)]
        if snapshot.finished_trials + len(alive) < self._plans[lead.n].trials:
            return self._lease_trial(lead, snapshot, runners)
        if alive or snapshot.finished_trials in snapshot.winners:
            return None
        decision = self._tuners[lead.n].decide(snapshot)
        if decision.waiting:
            return self._lease_race_run(decision, snapshot, holder, runners)
        assert decision.leader is not None
        holder.write_winner(snapshot.finished_trials, decision.leader)
        return None

    def _lease_trial(self, lead: Study, snapshot: Snapshot, runners: Mapping[int, Runner]) -> Work:
        holder, tuner = runners[lead.n].stored, self._tuners[lead.n]
        trials = snapshot.trials
        if snapshot.running_trials:  # a dead one may have gone back to wait
            trials = holder.trials()
        if not any(trial.state == TrialState.WAITING for trial in trials):
            wants_hint = self._plans[lead.n].from_neighbor and len(trials) == 1
            hint = neighbors_winner(holder.database, lead) if wants_hint else None
            if proposal := tuner.propose(trials, hint):
                proposal.enqueue(holder.optuna)
        trial = RunningTrial(holder.optuna.ask())
        holder.lease(trial.number)
        work = TrialWork(trial=trial, lead=lead, studies=self._studies, runners=runners, tuner=tuner, snapshot=snapshot)
        return partial(self._do_trial, work)

    def _do_trial(self, work: TrialWork) -> None:
        if work.do() == TrialState.FAIL:
            self._failures += 1

    def _lease_race_run(
        self, decision: Decision, snapshot: Snapshot, holder: StoredExperiment, runners: Mapping[int, Runner]
    ) -> Work | None:
        for key in decision.waiting:
            trial = snapshot.trials[key.trial]
            planned = planned_run(self._studies[key.n], key, trial.settings, trial.is_baseline)
            if work := runners[key.n].lease(planned, holder, snapshot):
                return work
        return None


def _requeue_if_dead(holder: StoredExperiment, trial: int) -> bool:
    if not holder.try_lease(trial):
        return False
    holder.requeue(trial)
    holder.end_lease(trial)
    return True


def neighbors_winner(database: ExperimentDatabase, here: Study) -> Proposal | None:
    """The params that lead so far at the nearest n of the same name, as they apply here."""
    others = [each for each in database.listings(here.name) if each.n != here.n and not each.is_comparison]
    for listing in sorted(others, key=lambda each: abs(each.n - here.n)):
        there = StoredExperiment(database, listing.stored_name).read()
        leader = tuner_of(there.study).decide(there).leader
        if leader is not None:
            params = there.trials[leader].params
            shared = [name for name in params if name in here.space]
            carried = {name: here.space[name].carry(params[name], listing.n, here.n) for name in shared}
            inside = {name: value for name, value in carried.items() if value in here.space[name]}
            return Proposal(inside, origin=f"n={listing.n}")
    return None
