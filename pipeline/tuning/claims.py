"""Hands out a study's work, so that any number of processes do each piece once.

A worker holds a lease, which is a lock, on its piece. Leases are asked for and given up only under the study's lock;
so an unfinished piece whose lease is free has lost its worker.
"""

from dataclasses import dataclass

import optuna
from optuna.trial import FrozenTrial, TrialState

from ..config.definition import digest
from ..config.options import StudyOptions
from ..config.values import build_solver
from .sampling import enqueue_known_settings
from .stored_study import FINISHED, StoredStudy, best_coloring, best_trial
from .validation import FreshRun, fresh_runs, most_runs


@dataclass(frozen=True)
class Publication:
    """Telling a parent run the study's results."""

    note: str
    content: str


Work = optuna.Trial | FreshRun | Publication


@dataclass(frozen=True)
class Claim:
    """How far a study is, and the piece that is now the caller's, if any is free."""

    share: float
    k: int
    work: Work | None = None
    lease: str = ""

    @property
    def done(self) -> bool:
        return self.share == 1


def claim(stored: StoredStudy, options: StudyOptions, parent_run: str) -> Claim:
    with stored.locked():
        trials, notes = stored.trials(), stored.notes()
        best = best_coloring(notes)
        finished = sum(trial.state in FINISHED for trial in trials)
        total = sum(most_runs(stored.definition, options)) + 1
        k, share = best.k if best else 0, min(finished, options.trials) * stored.definition.seeds / total
        running = sum(not _requeue_if_dead(stored, trial) for trial in trials if trial.state == TrialState.RUNNING)
        if finished + running < options.trials:
            enqueue_known_settings(stored, len(trials), options.from_neighbor)
            trial = stored.study.ask()
            lease = _trial_lease(stored, trial.number)
            stored.database.locks.acquire(lease)
            return Claim(share, k, trial, lease)
        if running:
            return Claim(share, k)

        winner = best_trial(trials)
        assert winner is not None  # the baseline is never pruned
        runs = fresh_runs(stored.definition, options, finished, build_solver(winner.user_attrs["settings"]))
        left: list[FreshRun | Publication] = [run for run in runs if run.note not in notes]
        publication = Publication(f"published/{parent_run}", digest([finished, sorted(_runs(notes))], 16))
        if not left and notes.get(publication.note) == publication.content:
            return Claim(1, k)
        share = 1 - (len(left) + 1) / total
        for work in left or [publication]:
            lease = f"{stored.key}/{work.note}"
            if stored.database.locks.try_acquire(lease):
                return Claim(share, k, work, lease)
        return Claim(share, k)


def requeue(stored: StoredStudy, trial_number: int) -> None:
    """Put a trial back to wait. It keeps its number, its settings and its finished seeds."""
    storage = stored.database.storage
    study_id = storage.get_study_id_from_name(stored.study.study_name)
    trial_id = storage.get_trial_id_from_study_id_trial_number(study_id, trial_number)
    storage.set_trial_state_values(trial_id, TrialState.WAITING)


def _requeue_if_dead(stored: StoredStudy, trial: FrozenTrial) -> bool:
    lease = _trial_lease(stored, trial.number)
    if not stored.database.locks.try_acquire(lease):
        return False
    requeue(stored, trial.number)
    stored.database.locks.release(lease, forget=True)
    return True


def _trial_lease(stored: StoredStudy, number: int) -> str:
    return f"{stored.key}/trial/{number}"


def _runs(notes: dict[str, object]) -> list[str]:
    return [key for key in notes if key.startswith("run/")]
