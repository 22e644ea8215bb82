"""Removing a study or a comparison from Optuna, MLflow and the store's files.

All that could refuse it is asked first. Then it is marked as half done, and that mark goes last, so the same command
finishes a removal that was killed.
"""

from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress

import optuna

from kcolor.model.checks import InputError

from ..config.jobs import StoreJob
from ..store.experiments import ExperimentDatabase, StoredExperiment
from ..store.files import across_folder, folder_of
from ..store.outbox import Entry
from ..store.snapshot import HalfDone, Listing
from ..tracking.client.runs import entries_of
from ..tracking.client.stored_runs import StoredRuns
from .contents import existing_database, listings_named
from .imported_code import ImportFolder


def remove(job: StoreJob, name: str) -> int:
    """Remove the experiment with this name, and return the number of its runs in MLflow."""
    database = existing_database(job)
    listings_named(database, name)  # before anything is made
    database.store.open()
    with sole_change(database):
        return erase(database, StoredRuns(job.tracking), listings_named(database, name), HalfDone.REMOVAL)


def sole_change(database: ExperimentDatabase) -> AbstractContextManager[None]:
    """The lock of an export, an import or a removal, so that a second one waits and finds the first one's work done."""
    return database.locked("export, import or removal")


def erase(database: ExperimentDatabase, runs: StoredRuns, listings: Sequence[Listing], mark: HalfDone) -> int:
    """Erase each n of one experiment, under `sole_change`, and return the number of its runs in MLflow."""
    name, store = listings[0].name, database.store
    parents = [run for listing in listings for run in runs.parents(listing)]
    ids = [run.info.run_id for run in parents]
    entries = entries_of(store.pending, name, ids) + entries_of(store.refused, name, ids)
    try:
        _check_has_stopped(entries)
        for run in parents or [run for listing in listings for run in runs.children(listing)[:1]]:
            runs.check_can_erase(run)
    except InputError as error:
        raise InputError(f"nothing of {name!r} was removed: {error}") from error

    with database.errors():
        for listing in listings:
            StoredExperiment(database, listing.stored_name).write_half_done(mark)
    for entry in entries:
        with suppress(FileNotFoundError):
            entry.remove()
    try:
        removed = sum(map(runs.erase, listings))
    except InputError as error:
        raise InputError(f"{error}. {name!r} is half removed; the same command finishes that") from error
    ImportFolder(store, name).remove()
    across_folder(store, name).replace({})
    for listing in listings:
        folder_of(store, name, listing.n, listing.is_comparison).replace({})
        with database.errors():
            optuna.delete_study(study_name=listing.stored_name, storage=database.storage)
    return removed


def _check_has_stopped(entries: Sequence[Entry]) -> None:
    for entry in entries:
        with entry.holding("lock") as writer_is_gone:
            if not writer_is_gone and entry.folder.exists():
                raise InputError("it is still running; stop it first")
