"""Removing a study or a comparison from Optuna, MLflow and the store's files.

Its notes first say `removing`, which hides it, and they go last. So the same command finishes a killed removal.
"""

from collections.abc import Iterator
from contextlib import suppress

import optuna

from kcolor.model.checks import InputError

from ..config.jobs import StoreJob
from ..experiments.folders import folder_of, replace_files
from ..store.experiments import StoredExperiment
from ..store.folder import Store
from ..store.outbox import DamagedEntry, Entry, entries_in
from ..store.snapshot import HalfDone
from ..tracking.records import Records
from .contents import existing_database, listings_named


def remove(job: StoreJob, name: str) -> int:
    """Returns the number of MLflow runs removed."""
    database = existing_database(job)
    listings, store = listings_named(database, name), database.store
    records = Records(job.tracking)
    parents = [run for listing in listings for run in records.parents(listing.key, deleted_too=True)]
    entries = list(_entries_of(store, name, {run.info.run_id for run in parents}))
    for entry in entries:
        with entry.holding("lock") as writer_is_gone:
            if not writer_is_gone and entry.folder.exists():
                raise InputError(f"{name!r} is still running; stop it first")
    removed = 0
    with database.errors():
        for listing in listings:
            StoredExperiment(database, listing.stored_name).write_half_done(HalfDone.REMOVAL)
        for entry in entries:
            with suppress(FileNotFoundError):
                entry.remove()
        for parent in parents:
            records.erase(runs := [*records.children(parent, deleted_too=True), parent])
            removed += len(runs)
        for listing in listings:
            folder = folder_of(store, name, listing.n, listing.is_comparison)
            replace_files(folder, {})
            optuna.delete_study(study_name=listing.stored_name, storage=database.storage)
    return removed


def _entries_of(store: Store, name: str, parents: set[str]) -> Iterator[Entry]:
    for entry in entries_in(store.pending) + entries_in(store.refused):
        with suppress(DamagedEntry):
            if (header := entry.header()).run_id in parents or header.tags.get("kcolor.study") == name:
                yield entry
