"""Removing a study or a comparison from Optuna, MLflow and the store's files.

Its notes first say `removing`, which hides it, and they go last. So the same command finishes a killed removal.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import optuna

from kcolor.model.checks import InputError

from ..config.definition import safe_name
from ..config.jobs import StoreJob
from ..store.folder import Store
from ..store.outbox import DamagedEntry, Entry, entries_in
from ..store.studies import StoredStudy
from ..tracking.records import Records
from .contents import about, notes_by_name, study_database

_OUR_FILES = re.compile(
    r"best_coloring\.json|tuned\.yaml|comparison\.json|table\.tex|(trials|effects|surface|runs|summary|tests)\.csv"
    r"|(surface-[^/]*|k|anytime|ecdf)\.(png|pdf)|ioh/[^/]+/(data_f1_\w+/)?IOHprofiler_f1_\w+\.(json|dat)"
)


def remove(job: StoreJob, name: str) -> int:
    """Returns the number of MLflow runs removed."""
    database = study_database(job)
    all_notes, store = notes_by_name(database, name), database.store
    records = Records(job.tracking)
    parents = [run for notes in all_notes.values() for run in records.parents(notes.get("key", ""), deleted_too=True)]
    entries = list(_entries_of(store, name, {run.info.run_id for run in parents}))
    for entry in entries:
        with entry.holding("lock") as writer_is_gone:
            if not writer_is_gone and entry.folder.exists():
                raise InputError(f"{name!r} is still running; stop it first")
    removed = 0
    with database.errors():
        for study in all_notes:
            StoredStudy(database, study).write("removing", True)
        for entry in entries:
            with suppress(FileNotFoundError):
                entry.remove()
        for parent in parents:
            records.erase(runs := [*records.children(parent, deleted_too=True), parent])
            removed += len(runs)
        for study, notes in all_notes.items():
            folder = folder_of(store, name, about(notes)["n"], "comparison" in notes)
            for path in our_files(folder):
                path.unlink()
            for inner in sorted((folder, *folder.glob("ioh/**")), reverse=True):
                with suppress(OSError):  # it holds files of the user's
                    inner.rmdir()
            optuna.delete_study(study_name=study, storage=database.storage)
    return removed


def folder_of(store: Store, name: str, n: int, is_comparison: bool) -> Path:
    return store.comparisons / safe_name(name) if is_comparison else store.studies / f"{safe_name(name)}-n{n}"


def our_files(folder: Path) -> list[Path]:
    """The files in a study's folder that kcolor writes there. The user may have added others."""
    return [
        path
        for path in folder.rglob("*")
        if path.is_file() and _OUR_FILES.fullmatch(path.relative_to(folder).as_posix())
    ]


def _entries_of(store: Store, name: str, parents: set[str]) -> Iterator[Entry]:
    for entry in entries_in(store.pending) + entries_in(store.refused):
        with suppress(DamagedEntry):
            if (header := entry.header()).run_id in parents or header.tags.get("kcolor.study") == name:
                yield entry
