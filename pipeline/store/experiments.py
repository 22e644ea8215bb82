"""Optuna's database, which holds every study and comparison as one Optuna study for each n."""

import uuid
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import asdict
from typing import Any

import optuna
from optuna.exceptions import StorageInternalError
from optuna.storages import RDBStorage
from optuna.trial import FrozenTrial, TrialState

from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring

from ..config.experiment import Experiment, Plan
from . import codec
from .codec import Attributes
from .database import Database
from .folder import Store
from .locks import keep_sessions
from .migrate import migrate_database, migrate_store
from .optuna_tables import StudyTables, TrialResult, attributes_of_all
from .records import Outcome, RunKey
from .schemas import OPTUNA
from .snapshot import HalfDone, Listing, Snapshot


class ExperimentDatabase(Database):
    def __init__(self, store: Store, uri: str | None) -> None:
        super().__init__(OPTUNA, store, uri)
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        self._storage: RDBStorage | None = None
        self._is_migrated = False

    def check(self) -> bool:
        """Whether it has its tables. What an older release left in it or in the store is first migrated."""
        has_tables = super().check()
        if not self._is_migrated:
            migrate_store(self.store)
            migrate_database(self)
            self._is_migrated = True
        return has_tables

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

    def listings(self, name: str | None = None) -> list[Listing]:
        """Every experiment, or each n of the one with this name; by name and n."""
        if not self.check():
            return []
        with self.errors(), self.storage.engine.connect() as connection:
            studies = attributes_of_all(connection, Listing.ATTRIBUTES)
        found = filter(None, (Listing.of(stored_name, attributes) for stored_name, attributes in studies.items()))
        chosen = [each for each in found if name is None or each.name == name]
        return sorted(chosen, key=lambda each: (each.name, each.n))

    def snapshots(self, name: str) -> dict[int, Snapshot]:
        """What it holds at each n of the experiment with this name. One that is half done is refused."""
        listings = self.listings(name)
        for listing in listings:
            _refuse_half_done(listing)
        return {each.n: StoredExperiment(self, each.stored_name).read() for each in listings}

    def close(self) -> None:
        if self._storage:
            self._storage.engine.dispose()


class StoredExperiment:
    """One experiment at one n: reading it, writing to it, and its locks. Write only while it is `locked`."""

    def __init__(self, database: ExperimentDatabase, stored_name: str) -> None:
        self.database, self.stored_name = database, stored_name
        self._storage = database.storage
        with self._storage.engine.connect() as connection:
            self._tables = StudyTables(connection, stored_name)
        self._snapshot = Snapshot()
        self.key: str = self.read().attributes.get("key", "")

    @classmethod
    def begin(
        cls, database: ExperimentDatabase, experiment: Experiment, plan: Plan, scales: Sequence[int] = ()
    ) -> "StoredExperiment":
        """Open what the database has under the experiment's name, or else store the experiment."""
        attributes = codec.encode_experiment(experiment) | {"plan": asdict(plan)}
        if scales:
            attributes["scales"] = scales
        return cls.create(database, experiment.stored_name, attributes)

    @classmethod
    def create(cls, database: ExperimentDatabase, stored_name: str, attributes: Attributes) -> "StoredExperiment":
        """Open the Optuna study, or make it with these attributes. The one that says what it is goes last."""
        kind = codec.STUDY if codec.STUDY in attributes else codec.COMPARISON
        with database.locked(stored_name):
            study = optuna.create_study(
                storage=database.storage, study_name=stored_name, direction="maximize", load_if_exists=True
            )
            found = study.user_attrs
            if listing := Listing.of(stored_name, found):
                _refuse_half_done(listing)
            if kind not in found:
                if study.trials or found.keys() - {"key", *attributes}:
                    raise InputError(f"the study {stored_name!r} belongs to something else; choose another study.name")
                for name, value in ({"key": uuid.uuid4().hex} | attributes).items():
                    if name != kind:
                        study.set_user_attr(name, value)
                study.set_user_attr(kind, attributes[kind])
        return cls(database, stored_name)

    def read(self) -> Snapshot:
        """What it holds now. That is the very snapshot of the last call if nothing has changed."""
        with self._storage.engine.connect() as connection:
            trials = self._tables.new_trial_attributes(connection)  # first, so that no trial lacks its runs
            attributes = self._tables.new_attributes(connection, codec.CHANGING)
        self._snapshot = self._snapshot.updated(attributes, trials)
        return self._snapshot

    def optuna_trials(self) -> list[FrozenTrial]:
        """All its trials as Optuna has them, other programs' too."""
        return self._storage.get_all_trials(self._tables.id)

    def foreign_trials(self) -> list[int]:
        """The numbers of the trials that another program has added."""
        with self._storage.engine.connect() as connection:
            results = self._tables.results(connection)
        ours = {trial.number for trial in self.read().trials}
        return sorted(number for number in results.keys() - ours if results[number].state != TrialState.FAIL.name)

    def locked(self) -> AbstractContextManager[None]:
        """Held while work is handed out or recorded, and never while it runs."""
        return self.database.locked(self.stored_name)

    def try_lease(self, key: RunKey) -> bool:
        """Take the lock on a run, unless a live worker has it."""
        return self.database.locks.try_acquire(self._lease_name(key))

    def end_lease(self, key: RunKey) -> None:
        self.database.locks.release(self._lease_name(key), forget=True)

    def add_trial(self, trial: FrozenTrial) -> None:
        self._storage.create_new_trial(self._tables.id, trial)

    def end_trial(self, number: int, result: TrialResult, scores: Sequence[float], error: str | None) -> None:
        with self._storage.engine.begin() as connection:
            attributes: Attributes = {"scores": scores} if error is None else {"error": error}
            self._tables.add_trial_attributes(connection, number, attributes)
            self._tables.write_result(connection, number, result)

    def write_winner(self, trials: int, winner: int, results: Mapping[int, TrialResult]) -> None:
        """Store the winner among so many trials, and the results under which Optuna's own tools name it."""
        with self._storage.engine.begin() as connection:
            held = self._tables.results(connection)
            for number, result in results.items():
                if held[number] != result:
                    self._tables.write_result(connection, number, result)
        self.write({codec.winner_attribute(trials): winner})

    def write_outcome(self, key: RunKey, outcome: Outcome) -> None:
        with self._storage.engine.begin() as connection:
            self._tables.add_attributes(connection, {codec.encode_key(key): codec.encode_outcome(outcome)})

    def write_crash(self, key: RunKey, cause: str) -> None:
        self.write({codec.crash_attribute(key): cause})

    def write_half_done(self, half_done: HalfDone | None) -> None:
        self.write({"removing": half_done.value if half_done else False})

    def offer_best(self, coloring: Coloring) -> None:
        """Keep the colouring if it has more colours than any before it. This takes the lock itself."""

        def is_better(snapshot: Snapshot) -> bool:
            return snapshot.best is None or coloring.k > snapshot.best.k

        if is_better(self._snapshot):
            with self.locked():
                if is_better(self.read()):
                    self.write({"best": codec.encode_coloring(coloring)})

    def write(self, attributes: Mapping[str, Any]) -> None:
        for name, value in attributes.items():
            self._storage.set_study_user_attr(self._tables.id, name, value)

    def _lease_name(self, key: RunKey) -> str:
        return f"{self.key}/{codec.encode_key(key)}"


def _refuse_half_done(listing: Listing) -> None:
    if listing.half_done:
        what = listing.half_done.name.lower()
        raise InputError(f"the {what} of {listing.name!r} has not ended; `kcolor studies` says how to finish it")
