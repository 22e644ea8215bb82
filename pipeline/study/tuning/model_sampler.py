"""`study.sampler=model`: a space-filling start, then the settings that a model of the scores finds most promising."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

import numpy as np
from optuna import Study
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution
from optuna.samplers import BaseSampler
from optuna.trial import FrozenTrial, TrialState

from .gaussian_process import Array, GaussianProcess, fit

START_TRIALS = 8  # after the baseline; they form a Latin hypercube
MAX_MODELLED = 120  # trials, which bounds the time and the memory of a suggestion
OPTIMISM = 2.0  # a point is worth its predicted score plus so many standard deviations
_BATCH = 150  # points that are rated at once
_STEP_SIZES = 0.3, 0.15, 0.07

Space = Mapping[str, BaseDistribution]


def new_model_sampler(seed: int) -> BaseSampler:
    """The sampler of a study with this seed. A longer study begins like a shorter one."""
    return ModelSampler(seed)


class ModelSampler(BaseSampler):
    """Maximises the mean of `user_attrs["scores"]`. Its choice depends only on the seed and on the study's trials."""

    def __init__(self, seed: int) -> None:
        self._seed = seed

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        if trial.number <= START_TRIALS:
            return {}
        space: dict[str, BaseDistribution] = {}
        for other in study.get_trials(deepcopy=False):
            space |= other.distributions
        return {name: space[name] for name in sorted(space) if not space[name].single()}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        if not search_space:
            return {}
        trials = study.get_trials(deepcopy=False)
        others = [each for each in trials if each.number != trial.number and each.params.keys() >= search_space.keys()]
        scored = [each for each in others if each.state.is_finished() and each.user_attrs.get("scores")]
        if len({fmean(each.user_attrs["scores"]) for each in scored}) < 3:
            return {}  # nothing to learn from, so the hypercubes go on
        rng = np.random.default_rng([self._seed, trial.number])
        model = _model(_selection(scored, rng), search_space)
        if running := [each for each in others if each.state == TrialState.RUNNING][-MAX_MODELLED:]:
            model = model.expecting(_points(running, search_space))
        tried = {repr([each.params[name] for name in search_space]) for each in others}
        for point in _candidates(model, search_space, rng):
            params = {name: _value(search_space[name], x) for name, x in zip(search_space, point, strict=True)}
            if repr([*params.values()]) not in tried:  # the same settings on the same seeds would teach nothing
                return params
        return {}

    def sample_independent(
        self, study: Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> Any:
        """One coordinate of a Latin hypercube: its trials take one value from each equal part of the range."""
        block, place = divmod(trial.number + START_TRIALS - 1, START_TRIALS)
        rng = np.random.default_rng([self._seed, block, *param_name.encode()])
        shares = (rng.permutation(START_TRIALS) + rng.random(START_TRIALS)) / START_TRIALS
        return _value(param_distribution, _from_shares(param_distribution, shares)[place])


def _selection(scored: Sequence[FrozenTrial], rng: np.random.Generator) -> Sequence[FrozenTrial]:
    """The trials to model: of too many, the best and a random sample of the rest."""
    if len(scored) <= MAX_MODELLED:
        return scored
    ranked, half = sorted(scored, key=lambda each: -fmean(each.user_attrs["scores"])), MAX_MODELLED // 2
    return ranked[:half] + [ranked[half + index] for index in rng.choice(len(ranked) - half, half, replace=False)]


def _model(scored: Sequence[FrozenTrial], space: Space) -> GaussianProcess:
    means = np.array([fmean(each.user_attrs["scores"]) for each in scored])
    repeats = np.array([len(each.user_attrs["scores"]) for each in scored], float)
    categorical = np.array([isinstance(each, CategoricalDistribution) for each in space.values()])
    return fit(_points(scored, space), _rescaled(means), repeats, categorical)


def _rescaled(means: Array) -> Array:
    """Standardised on a logarithmic scale of the distance from the best, lest a few very bad trials hide the rest."""
    shortfalls = means.max() - means
    values = -np.log(shortfalls + np.median(np.unique(shortfalls)))
    return (values - values.mean()) / values.std()


def _candidates(model: GaussianProcess, space: Space, rng: np.random.Generator) -> Array:
    """Points to try, the most promising first.

    They start as the known points, good ones with other choices, and random ones. Ever smaller steps from the most
    promising add more.
    """

    def random_points() -> Array:
        return np.column_stack([_from_shares(each, rng.random(_BATCH)) for each in space.values()])

    def among_best(points: Array, values: Array, count: int) -> Array:
        return points[rng.choice(np.argsort(-values, kind="stable")[:count], _BATCH)]

    def promise(points: Array) -> Array:
        mean, deviation = model.predict(points)
        return mean + OPTIMISM * deviation

    other_choices = np.where(model.categorical, random_points(), among_best(model.points, model.values, 8))
    points = np.vstack([model.points, other_choices, random_points()])
    values = promise(points)
    for size in _STEP_SIZES:
        parents = among_best(points, values, 5)
        moved = np.clip(parents + size * rng.normal(size=parents.shape), 0, 1)
        switched = np.where(rng.random(parents.shape) < size, random_points(), parents)
        children = np.where(model.categorical, switched, moved)
        points, values = np.vstack([points, children]), np.append(values, promise(children))
    return points[np.argsort(-values, kind="stable")]


def _points(trials: Sequence[FrozenTrial], space: Space) -> Array:
    return np.array([[_coordinate(space[name], each.params[name]) for name in space] for each in trials])


def _from_shares(distribution: BaseDistribution, shares: Array) -> Array:
    """Coordinates that are uniform if the shares are uniform in [0, 1)."""
    if isinstance(distribution, CategoricalDistribution):
        return np.floor(shares * len(distribution.choices))
    return shares


def _coordinate(distribution: BaseDistribution, value: Any) -> float:
    """The index of a choice, or the place of a number in its range, from 0 to 1."""
    if isinstance(distribution, CategoricalDistribution):
        return distribution.to_internal_repr(value)
    low, high, log = _range(distribution)
    return math.log(value / low) / math.log(high / low) if log else (value - low) / (high - low)


def _value(distribution: BaseDistribution, coordinate: float) -> Any:
    if isinstance(distribution, CategoricalDistribution):
        return distribution.to_external_repr(coordinate)
    assert isinstance(distribution, FloatDistribution | IntDistribution)
    low, high, log = _range(distribution)
    value = float(low * (high / low) ** coordinate if log else low + (high - low) * coordinate)
    return min(
        max(round(value) if isinstance(distribution, IntDistribution) else value, distribution.low), distribution.high
    )


def _range(distribution: BaseDistribution) -> tuple[float, float, bool]:
    """The ends, and whether the scale is logarithmic. A whole number stands for all that rounds to it."""
    assert isinstance(distribution, FloatDistribution | IntDistribution)
    margin = 0.5 if isinstance(distribution, IntDistribution) else 0
    return distribution.low - margin, distribution.high + margin, distribution.log
