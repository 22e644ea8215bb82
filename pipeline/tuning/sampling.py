"""The settings of a trial: the baseline first, then perhaps a neighbour's winner, then the sampler's."""

import warnings
from typing import Any

import optuna
from optuna.pruners import BasePruner, MedianPruner, NopPruner, SuccessiveHalvingPruner
from optuna.samplers import BaseSampler, RandomSampler, TPESampler

from kcolor.model.checks import MAX_SEARCH_N
from kcolor.search.protocols import Solver

from ..config.definition import Definition, digest, study_name
from ..config.space import Dimension
from ..config.values import changed, flatten, solver_values
from .stored_study import StoredStudy, best_trial


def new_sampler(definition: Definition, trial_number: int) -> BaseSampler:
    """Each trial has a seed of its own, so neither a resume nor a second worker repeats a point."""
    seed = int(digest([definition.seed, definition.n, trial_number], 7), 16)
    if definition.sampler == "random":
        return RandomSampler(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
        return TPESampler(seed=seed, n_startup_trials=8, constant_liar=True)


def new_pruner(definition: Definition) -> BasePruner:
    if definition.pruner == "median":
        return MedianPruner(n_startup_trials=4)
    return (
        SuccessiveHalvingPruner(min_resource=1, reduction_factor=2) if definition.pruner == "halving" else NopPruner()
    )


def enqueue_known_settings(stored: StoredStudy, trials: int, from_neighbor: bool) -> None:
    """Queue the next trial of a study that has so many, if it is not the sampler's to choose."""
    if trials == 0:
        stored.study.enqueue_trial(_baseline_in_space(stored.definition), {"origin": "baseline"})
    elif trials == 1 and from_neighbor:
        _enqueue_neighbor(stored)


def suggest(trial: optuna.Trial, definition: Definition) -> Solver:
    """The trial's settings. The baseline keeps those of its own that lie outside the space."""
    names = _baseline_in_space(definition) if trial.user_attrs.get("origin") == "baseline" else definition.space
    return changed(definition.baseline, {name: _suggest(trial, name, definition.space[name]) for name in names})


def _baseline_in_space(definition: Definition) -> dict[str, Any]:
    settings = flatten(solver_values(definition.baseline))
    return {name: settings[name] for name, dimension in definition.space.items() if settings[name] in dimension}


def _suggest(trial: optuna.Trial, name: str, dimension: Dimension) -> Any:
    if dimension.choices is not None:
        return trial.suggest_categorical(name, dimension.choices)
    if isinstance(dimension.low, int):
        return trial.suggest_int(name, dimension.low, dimension.high, log=dimension.log)
    return trial.suggest_float(name, dimension.low, dimension.high, log=dimension.log)


def _enqueue_neighbor(stored: StoredStudy) -> None:
    here = stored.definition
    names = set(optuna.get_all_study_names(stored.database.storage))
    for n in sorted(range(2, MAX_SEARCH_N + 1), key=lambda other: abs(other - here.n))[1:]:
        if study_name(here.name, n) in names:
            study = optuna.load_study(study_name=study_name(here.name, n), storage=stored.database.storage)
            if winner := best_trial(study.get_trials(deepcopy=False)):
                shared = winner.params.keys() & here.space.keys()
                carried = {name: here.space[name].carry(winner.params[name], n, here.n) for name in shared}
                inside = {name: value for name, value in carried.items() if value in here.space[name]}
                stored.study.enqueue_trial(inside, {"origin": f"n={n}"})
                return
