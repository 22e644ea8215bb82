"""Optuna's database, which holds the record of every study and comparison.

Each is an Optuna study for one n, whose user attributes are called its *notes* here. All of them have these:
    key                   a name of its own, which its parent run in MLflow carries
    best                  the best colouring of any of its runs
    run/…                 the outcome of a run that is no part of a trial
    published/RUN_ID      what that parent run has been told
    imported              it came from somebody's export, so the code that it names is not trusted
    removing              its removal has begun
"""

import uuid
from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import optuna
from optuna.exceptions import StorageInternalError
from optuna.storages import RDBStorage
from optuna.trial import FrozenTrial

from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Problem

from .database import Database
from .folder import Store
from .locks import keep_sessions
from .schemas import OPTUNA

Notes = dict[str, Any]


class StudyDatabase(Database):
    def __init__(self, store: Store, uri: str | None) -> None:
        super().__init__(OPTUNA, store, uri)
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        self._storage: RDBStorage | None = None

    def create(self) -> None:
        """Make its tables if it has none."""
        self.prepare(lambda url: RDBStorage(url).engine.dispose())

    @property
    def storage(self) -> RDBStorage:
        if self._storage is None:
            options = {"connect_args": {"timeout": 120}} if self.path else {"pool_pre_ping": True}
            self._storage = RDBStorage(self.url(), options, skip_compatibility_check=True, skip_table_creation=True)
            if self.path is None:
                keep_sessions(self._storage.engine).dispose()  # so that no earlier connection stays in its pool
        return self._storage

    def errors(self, *more: type[Exception]) -> AbstractContextManager[None]:  # type: ignore[override]
        return super().errors(StorageInternalError, *more)

    def all_notes(self) -> dict[str, Notes]:
        """The notes of every study, by its name. A missing database has none, and is not made."""
        with self.errors():
            return {each.study_name: each.user_attrs for each in self.storage.get_all_studies()} if self.check() else {}

    def names(self) -> set[str]:
        return set(optuna.get_all_study_names(self.storage))

    def close(self) -> None:
        if self._storage:
            self._storage.engine.dispose()


class StoredStudy:
    """One Optuna study: its trials, its notes and its lock."""

    def __init__(self, database: StudyDatabase, name: str) -> None:
        self.database, self.name = database, name
        self.study = optuna.load_study(study_name=name, storage=database.storage)
        self.id = database.storage.get_study_id_from_name(name)
        self.key: str = self.notes().get("key", "")
        self._best_k = 0

    @classmethod
    def create(cls, database: StudyDatabase, name: str, kind: str, notes: Mapping[str, Any]) -> "StoredStudy":
        """Open the study, or make it with these notes. The note `kind` is written last, and marks it as whole."""
        with database.locked(name):
            study = optuna.create_study(
                storage=database.storage, study_name=name, direction="maximize", load_if_exists=True
            )
            found = study.user_attrs
            if found.get("removing"):
                raise InputError(f"the removal of {name!r} was cut short; `kcolor studies rm` finishes it")
            if kind not in found:
                if study.trials or found.keys() - {"key", *notes}:
                    raise InputError(f"the study {name!r} belongs to something else; choose another study.name")
                for key, value in sorted({"key": uuid.uuid4().hex, **notes}.items(), key=lambda note: note[0] == kind):
                    study.set_user_attr(key, value)
        return cls(database, name)

    def locked(self) -> AbstractContextManager[None]:
        """Held while work is handed out or recorded, and never while it runs."""
        return self.database.locked(self.name)

    def notes(self) -> Notes:
        return self.database.storage.get_study_user_attrs(self.id)

    def write(self, note: str, value: object) -> None:
        self.study.set_user_attr(note, value)

    def trials(self) -> list[FrozenTrial]:
        return self.study.get_trials(deepcopy=False)

    def offer_best(self, coloring: Coloring) -> None:
        if coloring.k > self._best_k:
            with self.locked():
                best = best_coloring(self.notes())
                if best is None or coloring.k > best.k:
                    best = coloring
                    note = {"n": best.n, "colors": best.colors, "provenance": dict(best.provenance)}
                    self.write("best", note | ({} if best.problem.is_default else {"problem": best.problem.to_plain()}))
            self._best_k = best.k


def best_coloring(notes: Notes) -> Coloring | None:
    if "best" not in notes:
        return None
    problem = Problem.from_plain(notes["best"].get("problem"))
    return Coloring(
        **notes["best"] | {"problem": problem}, vertex_names=problem.host.vertex_names if problem.host else None
    )
