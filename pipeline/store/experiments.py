"""Optuna's database, which holds every study and comparison as one Optuna study for each n."""

import uuid
from collections.abc import Mapping
from contextlib import AbstractContextManager
from typing import Any

import optuna
from optuna.exceptions import StorageInternalError
from optuna.storages import RDBStorage
from optuna.trial import TrialState

from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring

from ..config.experiment import Experiment, Plan
from . import codec
from .codec import Attributes
from .database import Database
from .folder import Store
from .locks import keep_sessions
from .records import RunFailure, RunKey, RunRecord
from .schemas import OPTUNA
from .snapshot import HalfDone, Listing, Snapshot
from .trials import Trial


class ExperimentDatabase(Database):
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

    def stored_names(self) -> set[str]:
        """Of all its Optuna studies, other programs' too. A missing database has none, and is not made."""
        with self.errors():
            return set(optuna.get_all_study_names(self.storage)) if self.check() else set()

    def listings(self, name: str | None = None) -> list[Listing]:
        """Every experiment, or each n of the one with this name; by name and n."""
        with self.errors():
            studies = self.storage.get_all_studies() if self.check() else []
        found = filter(None, (Listing.of(each.study_name, each.user_attrs) for each in studies))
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
    """One experiment at one n: reading it, writing to it, and its locks."""

    def __init__(self, database: ExperimentDatabase, stored_name: str) -> None:
        self.database, self.stored_name = database, stored_name
        self.optuna = optuna.load_study(study_name=stored_name, storage=database.storage)
        self._id = database.storage.get_study_id_from_name(stored_name)
        self.key: str = self.attributes().get("key", "")
        self._best_k = 0

    @classmethod
    def begin(
        cls,
        database: ExperimentDatabase,
        experiment: Experiment,
        scales: list[int] | None = None,
        has_current_defaults: bool = False,
    ) -> "StoredExperiment":
        """Open what the database has under the experiment's name, or else store the experiment."""
        attributes = codec.encode_experiment(experiment)
        if scales:
            attributes["scales"] = scales
        if has_current_defaults:
            attributes["current_defaults"] = True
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
        return Snapshot(self.attributes(), self.trials())

    def attributes(self) -> Attributes:
        """As they are stored, for an export."""
        return self.database.storage.get_study_user_attrs(self._id)

    def trials(self) -> list[Trial]:
        return [Trial(frozen) for frozen in self.optuna.get_trials(deepcopy=False)]

    def locked(self) -> AbstractContextManager[None]:
        """Held while work is handed out or recorded, and never while it runs."""
        return self.database.locked(self.stored_name)

    def try_lease(self, work: RunKey | int) -> bool:
        """Take the lock on a run, or on the trial with this number, unless a live worker has it."""
        return self.database.locks.try_acquire(self._lease_name(work))

    def lease(self, trial: int) -> None:
        self.database.locks.acquire(self._lease_name(trial))

    def end_lease(self, work: RunKey | int) -> None:
        self.database.locks.release(self._lease_name(work), forget=True)

    def requeue(self, trial: int) -> None:
        """Put a trial back to wait. It keeps its number, its settings and its finished seeds."""
        storage = self.database.storage
        trial_id = storage.get_trial_id_from_study_id_trial_number(self._id, trial)
        storage.set_trial_state_values(trial_id, TrialState.WAITING)

    def write_plan(self, plan: Plan) -> None:
        self._write(codec.encode_plan(plan))

    def write_helpers(self, helpers: Mapping[str, str]) -> None:
        self._write({"helpers": dict(helpers)})

    def write_outcome(self, key: RunKey, outcome: RunRecord | RunFailure) -> None:
        self._write({codec.encode_key(key): codec.encode_outcome(outcome)})

    def write_crash(self, key: RunKey, cause: str) -> None:
        self._write({codec.crash_attribute(key): cause})

    def write_winner(self, trials: int, winner: int) -> None:
        self._write({codec.winner_attribute(trials): winner})

    def write_published(self, parent_run: str, content: str) -> None:
        self._write({codec.published_attribute(parent_run): content})

    def write_half_done(self, half_done: HalfDone | None) -> None:
        self._write({"removing": half_done.value if half_done else False})

    def offer_best(self, coloring: Coloring) -> None:
        """Keep the colouring if it has more colours than any before it."""
        if coloring.k <= self._best_k:
            return
        with self.locked():
            best = Snapshot(self.attributes()).best
            if best is None or coloring.k > best.k:
                best = coloring
                self._write({"best": codec.encode_coloring(best)})
        self._best_k = best.k

    def _write(self, attributes: Mapping[str, Any]) -> None:
        for name, value in attributes.items():
            self.optuna.set_user_attr(name, value)

    def _lease_name(self, work: RunKey | int) -> str:
        return f"{self.key}/trial/{work}" if isinstance(work, int) else f"{self.key}/{codec.encode_key(work)}"


def _refuse_half_done(listing: Listing) -> None:
    if listing.half_done:
        what = listing.half_done.name.lower()
        raise InputError(f"the {what} of {listing.name!r} has not ended; `kcolor studies` says how to finish it")
