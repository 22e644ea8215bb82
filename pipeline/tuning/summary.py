"""Studies as plain values, read from Optuna's database alone: what the parent runs, the table and the report show."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import optuna
from optuna.trial import FrozenTrial, TrialState

from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify
from kcolor.search.protocols import Solver

from ..config.definition import Definition
from ..config.values import build_solver, flatten, solver_values
from ..store.folder import Store
from ..store.optuna_db import Database, database_errors, sqlite_path
from .comparison import Comparison, compare
from .stored_study import FINISHED, Outcome, StoredStudy, best_coloring, best_trial
from .validation import CHECK, DEFAULT, TUNED

_LEAST_TRIALS_FOR_IMPORTANCES = 5


@dataclass(frozen=True, kw_only=True)
class StudySummary:
    """One study at one n. An unfinished study may lack a colouring, a winner or arms."""

    definition: Definition  # its name, n, baseline, space and budget
    trials: list[FrozenTrial]  # the finished ones
    best: Coloring | None  # verified
    winner: Solver | None
    arms: dict[str, list[Outcome]]  # runs on fresh seeds: "tuned", "default", ablations and "check …"

    @property
    def tuned_values(self) -> dict[str, Any]:
        """The winner's value of each tuned setting."""
        settings = flatten(solver_values(self.winner)) if self.winner else {}
        return {name: settings[name] for name in self.definition.space if name in settings}

    @cached_property
    def comparisons(self) -> dict[str, Comparison]:
        """The winner and each ablation against the baseline."""
        found = {arm: compare(runs, self.arms.get(DEFAULT, [])) for arm, runs in self.arms.items() if arm != DEFAULT}
        return {arm: comparison for arm, comparison in found.items() if comparison}

    @property
    def verdict(self) -> str:
        """Tuned against default, in a line."""
        if self.winner == self.definition.baseline:
            return "no gain: the baseline won"
        return str(self.comparisons.get(TUNED, "not compared on fresh seeds"))

    @property
    def checks(self) -> dict[str, list[Outcome]]:
        """The winner's long runs, which stop at the paper's k."""
        return {arm: runs for arm, runs in self.arms.items() if arm.startswith(CHECK)}

    @cached_property
    def importances(self) -> dict[str, float]:
        """Optuna's importance of each tuned setting, largest first; none for a very small study.

        A pruned trial counts with its last score: without the poor trials, what ruins a run would look harmless.
        """
        scored = [trial for trial in self.trials if trial.params.keys() == self.definition.space.keys()]
        if len(scored) < _LEAST_TRIALS_FOR_IMPORTANCES or len({trial_score(trial) for trial in scored}) < 2:
            return {}
        study = optuna.create_study(direction="maximize")
        for trial in scored:
            study.add_trial(
                optuna.create_trial(params=trial.params, distributions=trial.distributions, value=trial_score(trial))
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            evaluator = optuna.importance.PedAnovaImportanceEvaluator(target_quantile=0.25)
            found = optuna.importance.get_param_importances(study, evaluator=evaluator)
        return {name: float(value) for name, value in found.items()}


def trial_score(trial: FrozenTrial) -> float:
    """The mean score over the seeds that a finished trial ran."""
    return trial.value if trial.value is not None else trial.intermediate_values[max(trial.intermediate_values)]


def was_pruned(trial: FrozenTrial) -> bool:
    return trial.state == TrialState.PRUNED


def summarize(stored: StoredStudy) -> StudySummary:
    notes, trials = stored.notes(), [trial for trial in stored.trials() if trial.state in FINISHED]
    leader, best = best_trial(trials), best_coloring(notes)
    arms: dict[str, list[Outcome]] = {}
    for key in sorted(notes):
        if key.startswith(f"run/{len(trials)}/"):
            arms.setdefault(key.split("/")[2], []).append(Outcome(**notes[key]))
    return StudySummary(
        definition=stored.definition,
        trials=trials,
        best=best if best and verify(best) else None,
        winner=build_solver(leader.user_attrs["settings"]) if leader else None,
        arms=arms,
    )


def load_studies(folder: Path, storage: str | None = None) -> list[StudySummary]:
    """Every kcolor study in the store (or in `storage`), by name and n. A missing store has none, and is not made."""
    store = Store(folder)
    path = sqlite_path(store, storage)
    if path and not path.exists():
        return []
    database = Database(store, storage)
    with database_errors(storage or path):
        names = [each.study_name for each in database.storage.get_all_studies() if "definition" in each.user_attrs]
        summaries = [summarize(StoredStudy(database, name)) for name in names]
    return sorted(summaries, key=lambda summary: (summary.definition.name, summary.definition.n))
