"""Removing a study or a comparison from Optuna, MLflow and the store's files.

All that could refuse it is asked first. Then it is marked as half done, and that mark goes last, so the same command
finishes a removal that was killed.
"""

from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager, suppress

import optuna

from kcolor.model.checks import InputError

from ..config.jobs import StoreJob
from ..store.experiments import ExperimentDatabase, StoredExperiment
from ..store.files import across_folder, folder_of
from ..store.folder import Store
from ..store.outbox import DamagedEntry, Entry, entries_in
from ..store.snapshot import HalfDone, Listing
from ..tracking import names
from ..tracking.client.stored_runs import StoredRuns
from .contents import existing_database, listings_named
from .imported_code import ImportFolder


def remove(job: StoreJob, name: str) -> int:
    """Returns the number of MLflow runs removed."""
    database = existing_database(job)
    listings_named(database, name)  # before anything is made
    database.store.open()
    with sole_change(database):
        return erase(database, StoredRuns(job.tracking), listings_named(database, name), HalfDone.REMOVAL)


def sole_change(database: ExperimentDatabase) -> AbstractContextManager[None]:
    """Held by an export, an import or a removal, so that a second one waits and finds the first one's work done."""
    return database.locked("export, import or removal")


def erase(database: ExperimentDatabase, runs: StoredRuns, listings: Sequence[Listing], mark: HalfDone) -> int:
    """Each n of one experiment, under `sole_change`. Returns the number of MLflow runs removed."""
    name, store = listings[0].name, database.store
    parents = [run for listing in listings for run in runs.parents(listing.key, deleted_too=True)]
    entries = entries_of(store, name, [run.info.run_id for run in parents])
    try:
        _check_has_stopped(entries)
        for parent in parents:
            runs.check_can_erase(parent)
    except InputError as error:
        raise InputError(f"nothing of {name!r} was removed: {error}") from error

    with database.errors():
        for listing in listings:
            StoredExperiment(database, listing.stored_name).write_half_done(mark)
    for entry in entries:
        with suppress(FileNotFoundError):
            entry.remove()
    removed = 0
    try:
        for parent in parents:  # each goes after all that is found through it
            children = runs.children(parent, deleted_too=True)
            runs.erase_views(parent)
            runs.erase([*children, parent])
            removed += len(children) + 1
    except InputError as error:
        raise InputError(f"{error}. {name!r} is half removed; the same command finishes that") from error
    ImportFolder(store, name).remove()
    across_folder(store, name).replace({})
    for listing in listings:
        folder_of(store, name, listing.n, listing.is_comparison).replace({})
        with database.errors():
            optuna.delete_study(study_name=listing.stored_name, storage=database.storage)
    return removed


def entries_of(store: Store, name: str, parent_runs: Collection[str]) -> list[Entry]:
    """Those of an experiment that wait for MLflow, or that it has refused."""
    found = []
    for entry in entries_in(store.pending) + entries_in(store.refused):
        with suppress(DamagedEntry):
            header = entry.header()
            if header.run_id in parent_runs or header.tags.get(names.STUDY) == name:
                found.append(entry)
    return found


def _check_has_stopped(entries: Sequence[Entry]) -> None:
    for entry in entries:
        with entry.holding("lock") as writer_is_gone:
            if not writer_is_gone and entry.folder.exists():
                raise InputError("it is still running; stop it first")
