"""What a worker does for a sweep: it leases and runs trials, then the final race, then the runs on fresh seeds."""

import warnings
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import partial
from statistics import fmean

import optuna
from optuna.trial import FrozenTrial, TrialState

from kcolor.model.checks import InputError
from kcolor.search.own_code import OwnCodeError

from ..analysis.output import GREY
from ..config.definition import Definition
from ..config.options import Tracking
from ..config.solvers import checked
from ..store.outbox import ChildUpdate, Outbox
from ..store.studies import Notes, StoredStudy, StudyDatabase
from ..workers.leases import PlannedRun, Runner, Step, lease_one, work_through
from ..workers.pool import take_orders
from ..workers.process import Parent
from . import race
from .plan import Plan, fresh_runs, most_runs
from .sampling import enqueue_next, new_pruner, new_sampler, suggest
from .trials import (
    entrants_of,
    failed_trials,
    is_baseline,
    race_note,
    replay_race,
    scored_trials,
    seed_score,
    settings_at,
)

_MOST_FAILURES = 3  # while no trial has worked


@dataclass(frozen=True, kw_only=True)
class Orders:
    """What a worker is told. The studies are in the order in which to work on them."""

    studies: list[Definition]
    plans: dict[int, Plan]
    parent_runs: dict[int, str]
    tracking: Tracking
    storage: str | None
    diagnostics: bool


def work(parent: Parent) -> None:
    """A worker process of a sweep."""
    orders: Orders = take_orders(parent)
    warnings.filterwarnings("ignore", "The reported value is ignored")  # a retried seed reports its step again
    outbox = Outbox(orders.tracking)
    database = StudyDatabase(outbox.store, orders.storage)
    with database.errors():
        executor = Executor(orders, database, outbox, parent.stop.is_set)
        work_through({each.n: partial(executor.step, each.n) for each in orders.studies}, parent)


def trial_update(number: int, state: TrialState, score: float | None) -> ChildUpdate:
    """Tells a trial's runs in MLflow how it ended."""
    where, tags = {"kcolor.trial": str(number), "kcolor.role": "trial"}, {"kcolor.trial_state": state.name.lower()}
    return ChildUpdate(where=where, tags=tags, metrics={} if score is None else {"trial_mean_score": score})


class Executor:
    def __init__(self, orders: Orders, database: StudyDatabase, outbox: Outbox, stop: Callable[[], bool]) -> None:
        self._orders, self._locks, self._failures = orders, database.locks, 0
        self._studies = {each.n: each for each in orders.studies}
        self._runners = {
            n: Runner(StoredStudy(database, each.study_name), each, orders.parent_runs[n], outbox, stop)
            for n, each in self._studies.items()
        }

    def step(self, n: int) -> Step:
        """Lease the next piece of the study at n. In a pool, its tuning is that of the lead's study."""
        definition, plan, stored = self._studies[n], self._orders.plans[n], self._runners[n].stored
        lead, holder = self._studies[definition.lead_n], self._runners[definition.lead_n].stored
        tuning, *others = most_runs(lead, plan)
        total = tuning + sum(others) + 1
        with holder.locked():
            trials, notes = holder.trials(), holder.notes()
            count = len(scored_trials(trials)) + len(failed_trials(trials))
            k = max((notes if stored is holder else stored.notes()).get("best", {}).get("colors", [-1])) + 1
            if (found := self._tuning_step(lead, trials, notes, count)) is not None:
                runs = sum(len(trial.user_attrs.get("outcomes", ())) for trial in trials)
                runs += sum(key.startswith("race/") for key in notes)
                return replace(found, share=min(runs / max(1, len(lead.pool)), tuning) / total, k=k)
            winner = settings_at(trials[notes[f"winner/{count}"]], definition)
            notes = notes if stored is holder else stored.notes()
            left = [run for run in fresh_runs(definition, plan, count, winner) if run.note not in notes]
            return Step(max(0, 1 - len(left) / total), k, self._leased(stored, left))

    def _tuning_step(self, lead: Definition, trials: list[FrozenTrial], notes: Notes, count: int) -> Step | None:
        """None once the winner is in the notes."""
        plan, holder = self._orders.plans[lead.n], self._runners[lead.n].stored
        failed = failed_trials(trials)
        if failed and len(failed) == count and (self._failures >= _MOST_FAILURES or count >= plan.trials):
            raise InputError(f"every trial at n={lead.n} has failed, the last since {failed[-1].user_attrs['error']}")
        running = [each for each in trials if each.state == TrialState.RUNNING]
        alive = sum(not self._requeue_if_dead(holder, trial.number) for trial in running)
        if count + alive < plan.trials:
            enqueue_next(holder, lead, holder.trials() if running else trials, plan.from_neighbor)
            trial = holder.study.ask()
            self._locks.acquire(_lease(holder, trial.number))
            return Step(0, 0, partial(self._do_trial, lead, trial, notes.get("scales")))
        if alive:
            return Step(0, 0)
        if f"winner/{count}" not in notes:
            final = replay_race(lead, trials, notes)
            if final.waiting:
                return Step(0, 0, self._leased(holder, [self._race_run(trials, *each) for each in final.waiting]))
            holder.write(f"winner/{count}", final.winner)
            notes[f"winner/{count}"] = final.winner
        return None

    def _leased(self, holder: StoredStudy, runs: list[PlannedRun]) -> Callable[[], None] | None:
        run = lease_one(holder, runs)
        return partial(self._runners[run.job.n].record, self._with_diagnostics(run), holder) if run else None

    def _do_trial(self, lead: Definition, trial: optuna.Trial, scales: list[float] | None) -> None:
        """Run the trial's seeds, and record its end in the same locked step that gives up its lease."""
        holder, scores = self._runners[lead.n].stored, list[float]()
        try:
            state = self._run_seeds(lead, trial, scales, scores)
        except (OwnCodeError, _UnusableSettings) as error:
            state, self._failures = TrialState.FAIL, self._failures + 1
            trial.set_user_attr("error", str(error).splitlines()[0])
        if state != TrialState.WAITING:
            trial.set_user_attr("scores", scores)
            update = trial_update(trial.number, state, fmean(scores) if state != TrialState.FAIL else None)
            for runner in (self._runners[n] for n in lead.pool or [lead.n]):
                with runner.outbox.entry(run_id=runner.parent_run) as entry:
                    entry.close(None, children=[update])
        with holder.locked():
            if state == TrialState.WAITING:
                _requeue(holder, trial.number)
            else:
                holder.study.tell(trial, fmean(scores) if state == TrialState.COMPLETE else None, state)
            self._locks.release(_lease(holder, trial.number), forget=True)

    def _run_seeds(
        self, lead: Definition, trial: optuna.Trial, scales: list[float] | None, scores: list[float]
    ) -> TrialState:
        """Append a score for each seed, and return how the trial ends: WAITING if it was interrupted."""
        holder, ns = self._runners[lead.n].stored, lead.pool or [lead.n]
        holder.study.sampler, holder.study.pruner = new_sampler(lead, trial.number), new_pruner(lead)
        suggested = suggest(trial, lead)
        try:
            trial.set_user_attr("settings", checked(suggested))
        except InputError as error:  # each setting is allowed, but not all together
            raise _UnusableSettings(error) from error
        outcomes = list(trial.user_attrs.get("outcomes", []))
        for index in range(lead.seeds):
            if 0 < index * len(ns) == len(outcomes) and self._is_pruned(lead, trial, scores):
                return TrialState.PRUNED
            for n in ns[len(outcomes) - index * len(ns) :]:
                outcome = self._runners[n].run(self._with_diagnostics(self._trial_run(trial, index, n, "trial")))
                if outcome is None:
                    return TrialState.WAITING
                outcomes.append(asdict(replace(outcome, curve=[])))
                trial.set_user_attr("outcomes", outcomes)
            scores.append(seed_score([each["score"] for each in outcomes[index * len(ns) :][: len(ns)]], scales))
            trial.report(fmean(scores), len(scores))
        return TrialState.COMPLETE

    def _is_pruned(self, lead: Definition, trial: optuna.Trial, scores: list[float]) -> bool:
        if is_baseline(trial):
            return False
        if lead.pruner != "race":
            return trial.should_prune()
        others = entrants_of(self._runners[lead.n].stored.trials())
        return not race.keeps_running(race.Entrant(trial.number, trial.params, scores), others, lead.seeds)

    def _trial_run(self, trial: optuna.Trial | FrozenTrial, index: int, n: int, role: str) -> PlannedRun:
        here = self._studies[n]
        job = here.search(settings_at(trial, here), here.trial_seed(index))
        name = f"{role} {trial.number:03}{' (baseline)' * is_baseline(trial)}"
        tags = {"kcolor.role": role, "kcolor.trial": str(trial.number), "mlflow.runColor": GREY}
        return PlannedRun(note=f"trial/{trial.number}/{index}", job=job, name=name, tags=tags)

    def _race_run(self, trials: list[FrozenTrial], number: int, index: int, n: int) -> PlannedRun:
        return replace(self._trial_run(trials[number], index, n, "race"), note=race_note(number, index, n))

    def _with_diagnostics(self, run: PlannedRun) -> PlannedRun:
        return replace(run, job=replace(run.job, diagnostics=self._orders.diagnostics))

    def _requeue_if_dead(self, holder: StoredStudy, number: int) -> bool:
        if not self._locks.try_acquire(_lease(holder, number)):
            return False
        _requeue(holder, number)
        self._locks.release(_lease(holder, number), forget=True)
        return True


class _UnusableSettings(Exception):
    """The solver refuses a point of the space."""


def _lease(holder: StoredStudy, number: int) -> str:
    return f"{holder.key}/trial/{number}"


def _requeue(holder: StoredStudy, number: int) -> None:
    """Put a trial back to wait. It keeps its number, its settings and its finished seeds."""
    storage = holder.database.storage
    storage.set_trial_state_values(
        storage.get_trial_id_from_study_id_trial_number(holder.id, number), TrialState.WAITING
    )
