"""Bringing an export into a store.

All of it is checked before anything is written, and no code that it names is run. Until all is written, each part is
marked as half done. A refusal then removes it all, and after a kill the same command clears it and begins again.
"""

import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from kcolor.model.checks import InputError

from ..config.experiment import Comparison
from ..config.jobs import StoreJob
from ..store import codec
from ..store.experiments import ExperimentDatabase, StoredExperiment
from ..store.files import Folder, across_folder, folder_of
from ..store.folder import Store
from ..store.snapshot import HalfDone, Listing
from ..tracking import names
from ..tracking.client.stored_runs import StoredRuns
from ..tracking.publishing import Page, ParentRun
from .claims import check_claims
from .export_file import Packed, Part, reading, unpacked
from .imported_code import ImportFolder, files_in
from .removal import erase, sole_change

PageMaker = Callable[[StoredExperiment, ParentRun], Page]


def import_file(job: StoreJob, path: Path, page_of: PageMaker) -> dict[str, int]:
    """Returns the number of runs of each experiment that it has added, by name."""
    store = Store(job.tracking.dir)
    database = ExperimentDatabase(store, job.storage)
    with unpacked(path) as experiments:
        with reading(path):
            for each in experiments:
                check_claims(each)
        store.open()
        database.create()
        with sole_change(database):
            new = _yet_to_import(database, experiments)
            importer = _Importer(database, StoredRuns(job.tracking), path, page_of)
            return importer.add(new)


def _yet_to_import(database: ExperimentDatabase, experiments: Sequence[Packed]) -> list[Packed]:
    """All of them, but for those that a killed import of this file had finished. A name that is taken is refused."""
    held = {each.name: database.listings(each.name) for each in experiments}
    was_killed = any(map(_is_half_imported, held.values()))
    new = []
    for packed in experiments:
        listings = held[packed.name]
        if any(each.half_done is HalfDone.REMOVAL for each in listings):
            raise InputError(f"the removal of {packed.name!r} has not ended; `kcolor studies` says how to finish it")
        if _is_half_imported(listings) or not (listings or _has_files(database.store, packed)):
            new.append(packed)
        elif not (was_killed and listings and all(each.is_imported for each in listings)):
            raise InputError(
                f"the store already has {packed.name!r}, or part of it; remove that, or import into another --store"
            )
    return new


def _is_half_imported(listings: Sequence[Listing]) -> bool:
    return any(each.half_done is HalfDone.IMPORT for each in listings)


def _has_files(store: Store, packed: Packed) -> bool:
    """Whether files of this name have outlived their experiment."""
    has_own_folder = any(_folder_in(store, part).our_files() for part in packed.parts)
    return has_own_folder or ImportFolder(store, packed.name).folder.exists()


def _folder_in(store: Store, part: Part) -> Folder:
    experiment = part.snapshot().experiment
    return folder_of(store, experiment.name, experiment.n, isinstance(experiment, Comparison))


class _Importer:
    def __init__(self, database: ExperimentDatabase, runs: StoredRuns, path: Path, page_of: PageMaker) -> None:
        self._page_of = page_of
        self._database = database
        self._runs = runs
        self._path = path
        self._mlflow_experiment = runs.open_experiment()
        self._written: list[StoredExperiment] = []

    def add(self, experiments: Sequence[Packed]) -> dict[str, int]:
        self._clear(experiments)
        try:
            with self._database.errors():
                counts = {each.name: self._write(each) for each in experiments}
        except Exception as error:
            outcome = "it is half done, and `kcolor studies` says how to finish it"
            with suppress(InputError):  # what stopped the import may stop this too
                self._clear(experiments)
                outcome = "nothing of it is kept"
            raise InputError(f"{self._path} could not be imported ({str(error)[:600]}); {outcome}") from error
        with self._database.errors():
            for stored in self._written:
                stored.write_half_done(None)
        return counts

    def _clear(self, experiments: Sequence[Packed]) -> None:
        for packed in experiments:
            if _is_half_imported(listings := self._database.listings(packed.name)):
                erase(self._database, self._runs, listings, HalfDone.IMPORT)

    def _write(self, packed: Packed) -> int:
        """Returns the number of its runs."""
        begun = [self._begin(part) for part in packed.parts]
        ImportFolder(self._database.store, packed.name).write(self._path, files_in(packed.code))
        _copy_files(packed.across, across_folder(self._database.store, packed.name))
        run_ids = [self._fill(stored, part, packed) for stored, part in zip(begun, packed.parts, strict=True)]
        for stored, (parent, *_) in zip(begun, run_ids, strict=True):  # the links on its page hold the old ids
            page = self._page_of(stored, ParentRun(self._mlflow_experiment, parent))
            self._runs.show(parent, page)
        self._written += begun
        return sum(map(len, run_ids))

    def _begin(self, part: Part) -> StoredExperiment:
        """Just enough to list it as half done. Its key is new, since its original may be on the same MLflow server."""
        experiment = part.snapshot().experiment
        kind = codec.kind_of(experiment)
        marks = {"key": uuid.uuid4().hex, "imported": True, "removing": HalfDone.IMPORT.value}
        stored = StoredExperiment.create(self._database, experiment.stored_name, marks | {kind: part.attributes[kind]})
        if stored.key != marks["key"]:
            raise InputError(f"a command has just begun a study named {experiment.name!r}")
        return stored

    def _fill(self, stored: StoredExperiment, part: Part, packed: Packed) -> list[str]:
        """Returns the ids of its runs, with the parent's first."""
        n, begun_with = part.snapshot().experiment.n, stored.read().attributes
        stored.write({name: value for name, value in part.attributes.items() if name not in begun_with})
        for trial in part.trials:
            stored.add_trial(trial)
        run_ids: list[str] = []
        for run, artifacts in packed.runs(n):
            tags = {names.IMPORTED: str(run.id), names.STUDY: packed.name}
            tags |= {names.PARENT: run_ids[0], names.PARENT_KEY: stored.key} if run_ids else {names.KEY: stored.key}
            run_ids.append(self._runs.create(self._mlflow_experiment, run, tags, artifacts))
        _copy_files(packed.files(n), _folder_in(self._database.store, part))
        return run_ids


def _copy_files(source: Path, folder: Folder) -> None:
    if files := {name: content for name, content in files_in(source).items() if Path(name).name != folder.manifest}:
        folder.write(files)
