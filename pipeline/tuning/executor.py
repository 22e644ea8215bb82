"""Does the pieces of a study: its trials, its runs on fresh seeds, and its publication."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import partial
from statistics import mean

import optuna
from optuna.trial import TrialState

from kcolor.search.values import Progress

from ..config.values import solver_values
from ..runs.search import RunSpec, run_search, score
from ..tracking.uploader import Uploader
from .claims import Claim, Publication, requeue
from .publish import publish
from .sampling import new_pruner, new_sampler, suggest
from .stored_study import Outcome, StoredStudy
from .summary import summarize
from .validation import FreshRun

Booking = Callable[[], object]  # records a piece's result in the study


@dataclass(frozen=True)
class Executor:
    """What a worker needs for one study."""

    stored: StoredStudy
    parent_run: str
    uploader: Uploader
    interrupted: Callable[[], bool]

    def do(self, claim: Claim) -> None:
        """Do the piece, and book it in the same locked step that gives up its lease."""
        if isinstance(claim.work, optuna.Trial):
            book = self._trial(claim.work)
        elif isinstance(claim.work, FreshRun):
            book = self._fresh_run(claim.work)
        else:
            assert isinstance(claim.work, Publication)
            with self.uploader.run(run_id=self.parent_run) as entry:
                publish(summarize(self.stored), entry, self.uploader.store)
            book = partial(self.stored.study.set_user_attr, claim.work.note, claim.work.content)
        with self.stored.locked():
            book()
            self.stored.database.locks.release(claim.lease, forget=True)

    def _trial(self, trial: optuna.Trial) -> Booking:
        study, definition = self.stored.study, self.stored.definition
        study.sampler, study.pruner = new_sampler(definition, trial.number), new_pruner(definition)
        solver = suggest(trial, definition)
        trial.set_user_attr("settings", solver_values(solver))
        outcomes = [Outcome(**outcome) for outcome in trial.user_attrs.get("outcomes", [])]
        baseline = trial.user_attrs.get("origin") == "baseline"
        for seed in definition.trial_seeds()[len(outcomes) :]:
            if outcomes and not baseline and trial.should_prune():
                return partial(study.tell, trial, state=TrialState.PRUNED)
            name = f"trial {trial.number:03}{' (baseline)' if baseline else ''}"
            spec = RunSpec(n=definition.n, solver=solver, seed=seed, budget=definition.budget)
            outcome = self._run(spec, name, {"kcolor.role": "trial", "kcolor.trial": str(trial.number)})
            if outcome is None:
                return partial(requeue, self.stored, trial.number)
            outcomes.append(replace(outcome, curve=[]))
            trial.report(mean(each.score for each in outcomes), len(outcomes))
            trial.set_user_attr("outcomes", [asdict(each) for each in outcomes])
        return partial(study.tell, trial, mean(each.score for each in outcomes))

    def _fresh_run(self, run: FreshRun) -> Booking:
        spec = RunSpec(n=self.stored.definition.n, solver=run.solver, seed=run.seed, budget=run.budget)
        outcome = self._run(spec, run.arm, {"kcolor.role": run.arm})
        return partial(self.stored.study.set_user_attr, run.note, asdict(outcome)) if outcome else lambda: None

    def _run(self, spec: RunSpec, name: str, tags: dict[str, str]) -> Outcome | None:
        """One tracked search; None if it was interrupted."""
        if self.interrupted():
            return None
        curve = []

        def watch(progress: Progress) -> None:
            if progress.improved:
                curve.append([round(spec.budget.spent(progress.steps, progress.seconds), 6), progress.k])

        tags = tags | {"mlflow.parentRunId": self.parent_run, "kcolor.study": self.stored.definition.name}
        result = run_search(self.uploader, spec, f"n={spec.n} {name} seed {spec.seed}", tags, self.interrupted, watch)
        self.stored.offer_best(result.coloring)
        if result.stopped_by == "interrupt":
            return None
        return Outcome(
            seed=spec.seed,
            k=result.k,
            score=score(result, spec.budget),
            steps=result.steps,
            seconds=result.seconds,
            curve=curve,
        )
