"""The settings of a trial: the baseline first, then perhaps a neighbour's winner, then the sampler's."""

import random
import warnings
from collections.abc import Sequence
from typing import Any

import optuna
from optuna.pruners import BasePruner, MedianPruner, NopPruner, SuccessiveHalvingPruner
from optuna.samplers import BaseSampler, RandomSampler, TPESampler
from optuna.trial import FrozenTrial, TrialState

from kcolor.model.checks import MAX_BOUNDS_N

from ..config.definition import Definition, study_name
from ..config.solvers import Settings
from ..config.space import Dimension, combinations
from ..config.values import changed, digest, flatten
from ..store.studies import StoredStudy
from .model_sampler import new_model_sampler
from .trials import is_baseline, replay_race


def new_sampler(definition: Definition, trial_number: int) -> BaseSampler:
    """Each trial has a seed of its own, so neither a resume nor a second worker repeats a point."""
    if definition.sampler == "model":
        return new_model_sampler(int(digest([definition.seed, definition.n], 7), 16))
    seed = int(digest([definition.seed, definition.n, trial_number], 7), 16)
    if definition.sampler != "tpe":
        return RandomSampler(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
        return TPESampler(seed=seed, n_startup_trials=8, constant_liar=True)


def new_pruner(definition: Definition) -> BasePruner:
    """Optuna's pruner. The race is none of those: it compares the trials seed by seed."""
    if definition.pruner == "halving":
        return SuccessiveHalvingPruner(min_resource=1, reduction_factor=2)
    return MedianPruner(n_startup_trials=4) if definition.pruner == "median" else NopPruner()


def enqueue_next(stored: StoredStudy, definition: Definition, trials: Sequence[FrozenTrial], neighbor: bool) -> None:
    """Queue the next trial, if its settings are not left to the sampler. The caller holds the study's lock."""
    if any(trial.state == TrialState.WAITING for trial in trials):
        return
    baseline, points = _baseline_in_space(definition), combinations(definition.space)
    if not any(map(is_baseline, trials)) and (definition.sampler != "grid" or baseline in (points or ())):
        stored.study.enqueue_trial(baseline, {"origin": "baseline"} | ({"point": baseline} if points else {}))
        return
    found = _neighbors_winner(stored, definition) if neighbor and len(trials) == 1 else None
    if points:  # so few that a sampler would repeat itself
        tried = {_point_name(trial.user_attrs.get("point", trial.params)) for trial in trials}
        untried = [point for point in points if _point_name(point) not in tried] or points
        if definition.sampler == "grid":
            found = untried[0], {}
        elif found is None or found[0] not in untried:
            drawn = _draw(stored, definition, len(trials))
            found = drawn if drawn in untried else random.Random(len(trials)).choice(untried), {}
    if found:
        stored.study.enqueue_trial(found[0], found[1] | ({"point": found[0]} if points else {}))


def suggest(trial: optuna.Trial, definition: Definition) -> Settings:
    """The trial's settings. The baseline keeps those of its own that lie outside the space."""
    names = _baseline_in_space(definition) if is_baseline(trial) else definition.space
    return changed(definition.baseline, {name: _suggest(trial, name, definition.space[name]) for name in names})


def _baseline_in_space(definition: Definition) -> dict[str, Any]:
    settings = flatten(definition.baseline)
    return {name: settings[name] for name, dimension in definition.space.items() if settings[name] in dimension}


def _suggest(trial: optuna.Trial, name: str, dimension: Dimension) -> Any:
    if dimension.choices is not None:
        return trial.suggest_categorical(name, dimension.choices)
    if isinstance(dimension.low, int):
        return trial.suggest_int(name, dimension.low, dimension.high, log=dimension.log)
    return trial.suggest_float(name, dimension.low, dimension.high, log=dimension.log)


def _point_name(params: dict[str, Any]) -> frozenset[tuple[str, Any]]:
    return frozenset(params.items())


def _draw(stored: StoredStudy, definition: Definition, number: int) -> dict[str, Any]:
    """What the sampler would give the next trial. It is asked in a copy of the study, since asking is final."""
    copy = optuna.create_study(direction="maximize", sampler=new_sampler(definition, number))
    copy.add_trials(stored.trials())
    trial = copy.ask()
    return {name: _suggest(trial, name, dimension) for name, dimension in definition.space.items()}


def _neighbors_winner(stored: StoredStudy, here: Definition) -> tuple[dict[str, Any], dict[str, Any]] | None:
    """The params that lead so far at the nearest n of the same study name, and the attributes of their trial here."""
    names = stored.database.names()
    for n in sorted(range(2, MAX_BOUNDS_N + 1), key=lambda other: abs(other - here.n))[1:]:
        if study_name(here.name, n) in names and "definition" in (
            notes := (other := StoredStudy(stored.database, study_name(here.name, n))).notes()
        ):
            trials = other.trials()
            if (number := replay_race(Definition.from_stored(notes["definition"]), trials, notes).winner) is not None:
                params = trials[number].params
                carried = {name: here.space[name].carry(params[name], n, here.n) for name in params.keys() & here.space}
                return {name: value for name, value in carried.items() if value in here.space[name]}, {
                    "origin": f"n={n}"
                }
    return None
