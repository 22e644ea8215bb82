"""Hands out a study's runs: those of its trials, of the final race, on fresh seeds, and across n."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from kcolor.model.checks import InputError

from ...config.experiment import Study, StudyPlan
from ...store.experiments import StoredExperiment
from ...store.optuna_tables import TrialResult
from ...store.outbox import ChildUpdate
from ...store.records import TrialKey
from ...store.snapshot import Snapshot
from ...tracking import names
from ...tracking.colors import GREY
from ..answers.probes import Probe
from ..runner import PlannedRun, Runner, Work
from ..worker import Step
from .fresh_seeds import TRANSFER
from .progress import StudyProgress, answers_across, read_progress, settings_at
from .proposals import Proposal, Proposer
from .winner import Judge, TrialStage

_MOST_FAILURES = 3  # of the trials that one worker ends, while none has worked


class StudySchedule:
    """Each worker has one. All that it decides follows from the store, and is decided under the study's lock."""

    def __init__(self, studies: Mapping[int, Study], plans: Mapping[int, StudyPlan]) -> None:
        self._studies, self._plans = studies, plans
        leads = [study for study in studies.values() if study.n == study.lead_n]
        self._proposers = {study.n: Proposer(study) for study in leads}
        self._judges = {study.n: Judge(study) for study in leads}
        self._progress: dict[int, StudyProgress] = {}  # as last read
        # The rounds under way. Planning one replays all before it, so that is done only when one has ended.
        self._race_rounds: dict[tuple[int, int], Sequence[TrialKey]] = {}  # by n and the number of trials
        self._across_round: list[Probe] = []
        self._failures = 0

    def next_step(self, n: int, runners: Mapping[int, Runner]) -> Step:
        """In a pool, the tuning of each n is that of the lead's study."""
        runner, lead = runners[n], self._studies[self._studies[n].lead_n]
        if not self._has_winner(n):
            with runners[lead.n].stored.locked():
                if self._read(n, runners).winner is None and (work := self._lease_tuning(lead, runners)):
                    return Step(self._progress[n].status, work)
        if n in self._progress and self._progress[n].is_finished:
            return self._step_across(n, runners)
        with runner.stored.locked():
            progress = self._read(n, runners)
            work = runner.lease_first(progress.runs_left(), progress.own)
        return self._step_across(n, runners) if progress.is_finished else Step(progress.status, work)

    def _has_winner(self, n: int) -> bool:
        return n in self._progress and self._progress[n].winner is not None

    def _read(self, n: int, runners: Mapping[int, Runner]) -> StudyProgress:
        study = self._studies[n]
        lead = runners[study.lead_n].stored.read()
        own = lead if n == study.lead_n else runners[n].stored.read()
        last = self._progress.get(n) or StudyProgress(study, self._plans[n], own, lead)
        self._progress[n] = last if last.own is own and last.lead is lead else replace(last, own=own, lead=lead)
        return self._progress[n]

    def _step_across(self, n: int, runners: Mapping[int, Runner]) -> Step:
        """A run at this finished n that the answers across n want, once all n have finished."""
        ns = self._plans[n].across
        if not ns or not set(ns) <= self._studies.keys():
            return Step(self._progress[n].status)
        if not all(each in self._progress and self._progress[each].is_finished for each in ns):
            return Step(self._progress[n].status, may_have_more=True)
        with runners[n].stored.locked():
            every = {each: self._read(each, runners) for each in ns}
            wanted = [probe for probe in self._across_round if every[probe.n].outcome_of(probe) is None]
            if not wanted and (across := answers_across(ns, every)):
                wanted = self._across_round = across.wanted
            progress = every[n]
            runs = (progress.fresh_seeds.probe_run(probe, TRANSFER) for probe in wanted if probe.n == n)
            return Step(progress.status, runners[n].lease_first(runs, progress.own), may_have_more=bool(wanted))

    def _lease_tuning(self, lead: Study, runners: Mapping[int, Runner]) -> Work | None:
        """A run of a trial or of the final race. On the way, trials are ended and begun, and the winner is stored."""
        holder, judge = runners[lead.n].stored, self._judges[lead.n]
        while True:
            snapshot = holder.read()
            self._refuse_if_all_failed(lead, snapshot)
            running = [place for place, trial in enumerate(snapshot.trials) if not trial.has_ended]
            stages = {snapshot.trials[place].number: judge.stage_of(place, snapshot) for place in running}
            if ended := [number for number, stage in stages.items() if not stage.waiting]:
                self._end_trial(lead, ended[0], stages[ended[0]], runners)
                continue
            waiting = [key for stage in stages.values() for key in stage.waiting]
            if work := self._lease_first(waiting, lead, snapshot, runners):
                return work
            if not self._begin_trial(lead, snapshot, runners):
                break
        size = len(snapshot.trials)
        if running or size < self._plans[lead.n].trials or size in snapshot.winners:
            return None
        if waiting := [key for key in self._race_rounds.get((lead.n, size), ()) if key not in snapshot.outcomes]:
            return self._lease_first(waiting, lead, snapshot, runners)
        decision = judge.decide(snapshot)
        if decision.waiting:
            self._race_rounds[lead.n, size] = decision.waiting
            return self._lease_first(decision.waiting, lead, snapshot, runners)
        assert decision.leader is not None
        holder.write_winner(size, decision.leader, judge.optuna_results(decision.leader, snapshot))
        return None

    def _refuse_if_all_failed(self, lead: Study, snapshot: Snapshot) -> None:
        errors = [trial.error for trial in snapshot.trials if trial.error is not None]
        is_hopeless = self._failures >= _MOST_FAILURES or len(errors) >= self._plans[lead.n].trials
        if errors and len(errors) == snapshot.ended_trials and is_hopeless:
            raise InputError(f"every trial at n={lead.n} has failed, the last since {errors[-1]}")

    def _lease_first(
        self, keys: Sequence[TrialKey], lead: Study, snapshot: Snapshot, runners: Mapping[int, Runner]
    ) -> Work | None:
        for key in keys:
            study, trial = self._studies[key.n], snapshot.trial(key.trial)
            role = "race" if trial.has_ended else "trial"
            run = PlannedRun(
                key=key,
                job=study.search(settings_at(trial, study), study.trial_seed(key.index)),
                label=f"{role} {key.trial:03}{' (baseline)' if trial.is_baseline else ''}",
                tags={names.ROLE: role, names.TRIAL: str(key.trial), names.COLOR: GREY},
            )
            if work := runners[key.n].lease(run, runners[lead.n].stored, snapshot):
                return work
        return None

    def _end_trial(self, lead: Study, number: int, stage: TrialStage, runners: Mapping[int, Runner]) -> None:
        result = TrialResult("FAIL")
        if stage.error is None:
            state = "COMPLETE" if len(stage.scores) == lead.seeds else "PRUNED"
            result = TrialResult(state, self._judges[lead.n].objective.average(stage.scores))
        else:
            self._failures += 1
        for n in lead.tuned_ns:
            runners[n].update_children(trial_update(number, result.state.lower(), result.value))
        runners[lead.n].stored.end_trial(number, result, stage.scores, stage.error)

    def _begin_trial(self, lead: Study, snapshot: Snapshot, runners: Mapping[int, Runner]) -> bool:
        """Add the next trial, unless there are enough or it must wait for results that it is to see."""
        holder, proposer, trials = runners[lead.n].stored, self._proposers[lead.n], snapshot.trials
        if len(trials) >= self._plans[lead.n].trials:
            return False
        if not all(trial.has_ended for trial in proposer.seen_by(len(trials), trials)):
            return False
        hint = None
        if lead.from_neighbor and len(trials) == 1 and (neighbor := self._neighbor(lead, holder, runners)):
            if neighbor.winner is None:
                return False
            hint = _carried_winner(neighbor, lead)
        memories = {each.number: each.system_attrs for each in holder.optuna_trials()} if proposer.has_memory else {}
        holder.add_trial(proposer.optuna_trial(proposer.propose(trials, hint, memories)))
        return True

    def _neighbor(self, here: Study, holder: StoredExperiment, runners: Mapping[int, Runner]) -> StudyProgress | None:
        """The nearest n among those before it in this sweep, and those outside the sweep that have their winners."""
        ns = list(self._studies)
        others = [self._read(n, runners) for n in ns[: ns.index(here.n)]]
        for listing in holder.database.listings(here.name):
            if listing.n not in ns and not listing.is_comparison:
                progress = read_progress(StoredExperiment(holder.database, listing.stored_name))
                others += [progress] if progress.winner else []
        return min(others, key=lambda each: abs(each.study.n - here.n), default=None)


def trial_update(number: int, state: str, score: float | None, has_won: bool = False) -> ChildUpdate:
    """What a trial's runs in MLflow are told of its end."""
    return ChildUpdate(
        where={names.TRIAL: str(number), names.ROLE: "trial"},
        tags={names.TRIAL_STATE: state},
        metrics={} if score is None else {names.TRIAL_MEAN_SCORE: score, names.TRIAL_WON: float(has_won)},
    )


def _carried_winner(neighbor: StudyProgress, here: Study) -> Proposal | None:
    """The neighbour's winner, with each number brought into its range here. None if the space has no place for it."""
    assert neighbor.winner
    there = neighbor.study.search_space.point_of(neighbor.winner.settings)
    point = here.search_space.point_of(here.search_space.settings_at(there))
    for name, value in point.items():
        dimension = here.space[name]
        if dimension.choices is None and isinstance(number := dimension.number(value), int | float):
            point[name] = dimension.value_of(min(max(number, dimension.low), dimension.high))
    is_inside = all(value in here.space[name] for name, value in point.items())
    return Proposal(point, origin=f"n={neighbor.study.n}") if is_inside else None
