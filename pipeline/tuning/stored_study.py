"""One study in the database: its trials, and the notes that hold everything else.

Notes are the study's user attributes:
    definition            what the study is
    key                   a name of its own, which its parent run in MLflow carries
    best                  the best colouring of any of its runs
    run/T/ARM/SEED        the outcome of a run on a fresh seed, from when the study had T finished trials
    published/RUN_ID      what that parent run has been told
A trial's user attributes are `settings` (all of the solver's) and `outcomes` (one for each finished seed).
"""

import uuid
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any

import optuna
from optuna.trial import FrozenTrial, TrialState

from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring

from ..config.definition import Definition
from ..store.optuna_db import Database

FINISHED = TrialState.COMPLETE, TrialState.PRUNED


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What a study keeps of one run."""

    seed: int
    k: int
    score: float
    steps: int
    seconds: float
    curve: list[list[float]] = field(default_factory=list)  # [share of the budget, k] at each improvement


class StoredStudy:
    def __init__(self, database: Database, study_name: str) -> None:
        self.database = database
        self.study = optuna.load_study(study_name=study_name, storage=database.storage)
        notes = self.notes()
        if "definition" not in notes:
            raise InputError(f"the study {study_name!r} is not kcolor's; choose another study.name")
        self.definition = Definition.from_stored(notes["definition"])
        self.key: str = notes["key"]

    @classmethod
    def create_all(cls, database: Database, definitions: list[Definition]) -> list["StoredStudy"]:
        """Create or resume the studies. Those that exist are checked first, so that a refusal leaves nothing new."""
        names = set(optuna.get_all_study_names(database.storage))
        in_order = sorted(definitions, key=lambda definition: definition.study_name not in names)
        studies = {definition.n: cls._create(database, definition) for definition in in_order}
        return [studies[definition.n] for definition in definitions]

    @classmethod
    def _create(cls, database: Database, definition: Definition) -> "StoredStudy":
        name = definition.study_name
        with database.locked(name):
            study = optuna.create_study(
                storage=database.storage, study_name=name, direction="maximize", load_if_exists=True
            )
            if "definition" not in study.user_attrs and not study.trials:
                study.set_user_attr("key", uuid.uuid4().hex)
                study.set_user_attr("definition", definition.to_stored())
        stored = cls(database, name)
        definition.check_resumes(stored.definition)
        return stored

    def locked(self) -> AbstractContextManager[None]:
        """Held while work is handed out or booked, and never while it runs."""
        return self.database.locked(self.study.study_name)

    def notes(self) -> dict[str, Any]:
        storage = self.database.storage
        return storage.get_study_user_attrs(storage.get_study_id_from_name(self.study.study_name))

    def trials(self) -> list[FrozenTrial]:
        return self.study.get_trials(deepcopy=False)

    def offer_best(self, coloring: Coloring) -> None:
        with self.locked():
            best = best_coloring(self.notes())
            if best is None or coloring.k > best.k:
                stored = {"n": coloring.n, "colors": coloring.colors, "provenance": dict(coloring.provenance)}
                self.study.set_user_attr("best", stored)


def best_coloring(notes: dict[str, Any]) -> Coloring | None:
    return Coloring(**notes["best"]) if "best" in notes else None


def best_trial(trials: list[FrozenTrial]) -> FrozenTrial | None:
    """The complete trial with the highest score; of equals the first, so that the baseline wins ties."""
    complete = [trial for trial in trials if trial.state == TrialState.COMPLETE]
    return max(complete, key=lambda trial: (trial.value, -trial.number), default=None)
