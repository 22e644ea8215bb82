"""`study.sampler=model`: a space-filling start, then the settings that a model of the scores finds most promising.

A point has a coordinate for each setting: the index of a choice, or the place of a number in its range, from 0 to 1.
It is nan for a setting that a trial lacks.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from optuna import Study
from optuna.distributions import BaseDistribution, CategoricalDistribution, FloatDistribution, IntDistribution
from optuna.samplers import BaseSampler
from optuna.trial import FrozenTrial, TrialState

from .gaussian_process import Array, GaussianProcess, Mask, fit

START_TRIALS = 16  # after the baseline; they form a Latin hypercube
MAX_MODELLED = 120  # trials, which bounds the time and the memory of a suggestion
OPTIMISM = 3.0  # a point is worth its predicted score plus so many standard deviations
CHOICE_TURN = 3  # of so many trials after the start, one gives a leader other choices
CHOICE_USES = 3  # until each combination of choices has had so many trials since the start
_NEAR_SHARE = 0.2  # of the scores, which the scale of the model keeps well apart
_BATCH = 100  # points that are rated at once
_STEP_SIZES = 0.3, 0.15, 0.07
_RESOLUTION = 5e-4  # of a range without steps; nearer values count as the same

Space = Mapping[str, BaseDistribution]


def new_model_sampler(seed: int) -> BaseSampler:
    """The sampler of a study with this seed. A longer study begins like a shorter one."""
    return ModelSampler(seed)


class ModelSampler(BaseSampler):
    """Maximises the trials' values. Its choice depends only on the seed and on the study's trials.

    A value counts as less noisy the more `user_attrs["scores"]` its trial has.
    """

    def __init__(self, seed: int) -> None:
        self._seed = seed

    def infer_relative_search_space(self, study: Study, trial: FrozenTrial) -> dict[str, BaseDistribution]:
        space: dict[str, BaseDistribution] = {}
        for other in study.get_trials(deepcopy=False):
            space |= other.distributions
        return {name: space[name] for name in sorted(space) if not space[name].single()}

    def sample_relative(
        self, study: Study, trial: FrozenTrial, search_space: dict[str, BaseDistribution]
    ) -> dict[str, Any]:
        if not search_space:
            return {}
        others = [each for each in study.get_trials(deepcopy=False) if each.number != trial.number and each.params]
        history = _History(others, search_space)
        rng = np.random.default_rng([self._seed, trial.number])
        if trial.number > START_TRIALS and len({each.value for each in others} - {None}) >= 3:
            model = _model(history, rng)
            candidates = _candidates(model, history, rng)
            if history.categorical.any() and (trial.number - START_TRIALS) % CHOICE_TURN == 0:
                candidates = np.vstack([_other_choices(model, history, rng), candidates])
        else:  # with nothing to learn from, the hypercubes go on
            first = [self._hypercube(trial.number, name, each) for name, each in search_space.items()]
            candidates = _snapped(np.vstack([first, _random_points(search_space, rng)]), search_space)
        point = next((each for each in candidates if not history.has_tried(each)), candidates[0])
        return {name: _value(search_space[name], x) for name, x in zip(search_space, point, strict=True)}

    def sample_independent(
        self, study: Study, trial: FrozenTrial, param_name: str, param_distribution: BaseDistribution
    ) -> Any:
        return _value(param_distribution, self._hypercube(trial.number, param_name, param_distribution))

    def _hypercube(self, number: int, name: str, distribution: BaseDistribution) -> float:
        """One coordinate of a Latin hypercube, whose trials take one value from each equal part of the range."""
        block, place = divmod(number + START_TRIALS - 1, START_TRIALS)
        rng = np.random.default_rng([self._seed, block, *name.encode()])
        shares = (rng.permutation(START_TRIALS) + rng.random(START_TRIALS)) / START_TRIALS
        return float(_from_shares(distribution, shares)[place])


class _History:
    """The trials so far as points, and what they show of the space's conditions, which Optuna tells no sampler."""

    def __init__(self, trials: Sequence[FrozenTrial], space: Space) -> None:
        self.trials, self.space = trials, space
        self.points = np.column_stack([_column(trials, name, each) for name, each in space.items()])
        self.categorical = np.array([isinstance(each, CategoricalDistribution) for each in space.values()])
        self._resolutions = [_RESOLUTION if getattr(each, "step", 1) is None else 1e-12 for each in space.values()]
        # The baseline also lacks the settings in which it lies outside the space.
        is_sampled = np.array([each.number > 0 for each in trials], bool)
        self._inactive = np.isnan(self.points) & is_sampled[:, None]
        self._switches = _switches(self.points[is_sampled], self.categorical)

    def active_parts(self, points: Array) -> Array:
        """The points without the settings that their choices seem to switch off."""
        is_off = np.zeros(points.shape, bool)
        for column, choice, switched_off in self._switches:
            is_off[points[:, column] == choice] |= switched_off
        return np.where(is_off, np.nan, points)

    def has_tried(self, point: Array) -> bool:
        """Whether a trial has the same active settings, which on the same seeds would teach nothing."""
        both_lack = np.isnan(self.points) & np.isnan(self.active_parts(point[None]))
        agrees = (abs(self.points - point) <= self._resolutions) | self._inactive | both_lack
        return bool(agrees.all(axis=1).any())


def _switches(points: Array, categorical: Mask) -> list[tuple[int, int, Mask]]:
    """Each column and choice with which some settings have never occurred, and those settings."""
    switches = []
    for column in np.flatnonzero(categorical):
        for choice in np.unique(points[:, column][~np.isnan(points[:, column])]):
            never = np.isnan(points[points[:, column] == choice]).all(axis=0)
            if never.any():
                switches.append((int(column), int(choice), never))
    return switches


def _model(history: _History, rng: np.random.Generator) -> GaussianProcess:
    """A model of the values, in which a failed trial is as bad as the worst, and a running one scores as predicted."""
    trials = history.trials

    def latest(state: TrialState) -> Array:
        return history.points[[each.state == state for each in trials]][-MAX_MODELLED // 2 :]

    values = np.array([each.value for each in trials], float)
    repeats = np.array([len(each.user_attrs.get("scores", ())) or 1 for each in trials], float)
    chosen = _selection(values, rng)
    model = fit(history.points[chosen], _rescaled(values[chosen]), repeats[chosen], history.categorical)
    if len(failed := latest(TrialState.FAIL)):
        model = model.given(failed, np.full(len(failed), model.values.min()))
    if len(running := latest(TrialState.RUNNING)):
        model = model.given(running, model.predict(running)[0])
    return model


def _selection(values: Array, rng: np.random.Generator) -> list[int]:
    """The indices of the values to model: of too many, the best and a random sample of the rest."""
    ranked = sorted(np.flatnonzero(np.isfinite(values)).tolist(), key=lambda index: -values[index])
    if len(ranked) <= MAX_MODELLED:
        return ranked
    half = MAX_MODELLED // 2
    return [*ranked[:half], *rng.choice(ranked[half:], half, replace=False)]


def _rescaled(values: Array) -> Array:
    """The standardised logarithms of the distances from the best, in which a few very bad trials hide no others."""
    shortfalls = values.max() - values
    logs = -np.log(shortfalls + (np.quantile(np.unique(shortfalls), _NEAR_SHARE) or 1))
    return (logs - logs.mean()) / (logs.std() or 1)


def _candidates(model: GaussianProcess, history: _History, rng: np.random.Generator) -> Array:
    """Points to try, the most promising first.

    They start as the known points, good ones with some settings drawn anew, and random ones. Ever smaller steps from
    the most promising add more.
    """
    space = history.space

    def redrawn(points: Array, share: float) -> Array:
        fresh = np.resize(_random_points(space, rng), points.shape)
        return np.where(np.isnan(points) | (rng.random(points.shape) < share), fresh, points)

    good = _among_best(model.points, model.predict(model.points)[0].round(6), 8, rng)
    points = _snapped(np.vstack([redrawn(model.points, 0), redrawn(good, 0.25), _random_points(space, rng)]), space)
    values = _promise(model, history, points)
    for size in _STEP_SIZES:
        parents = _among_best(points, values, 5, rng)
        steps = size * rng.normal(size=parents.shape) * (rng.random(parents.shape) < 0.5)
        children = _snapped(np.where(model.categorical, redrawn(parents, size), parents + steps), space)
        points, values = np.vstack([points, children]), np.append(values, _promise(model, history, children))
    return points[np.argsort(-values, kind="stable")]


def _other_choices(model: GaussianProcess, history: _History, rng: np.random.Generator) -> Array:
    """The leaders' numbers with the combinations of choices that have seldom been tried, the rarest first.

    Two choices may be poor alone and best together. The model, having seen each fail, would never try that.
    """
    leaders = _among_best(model.points, model.predict(model.points)[0].round(6), 4, rng)
    is_drawn = history.categorical | np.isnan(leaders)
    points = _snapped(np.where(is_drawn, _random_points(history.space, rng), leaders), history.space)
    choices, tried = (
        np.nan_to_num(each[:, history.categorical], nan=-1)
        for each in (history.active_parts(points), history.points[START_TRIALS + 1 :])
    )
    uses = (choices[:, None] == tried).all(axis=2).sum(axis=1)
    order = np.lexsort((-_promise(model, history, points), uses))
    return points[order[uses[order] < CHOICE_USES]]


def _among_best(points: Array, values: Array, count: int, rng: np.random.Generator) -> Array:
    """A batch drawn from so many points with the highest values."""
    return points[rng.choice(np.argsort(-values, kind="stable")[:count], _BATCH)]


def _promise(model: GaussianProcess, history: _History, points: Array) -> Array:
    mean, deviation = model.predict(history.active_parts(points))
    return (mean + OPTIMISM * deviation).round(6)  # so that rounding errors break no tie


def _random_points(space: Space, rng: np.random.Generator) -> Array:
    return np.column_stack([_from_shares(each, rng.random(_BATCH)) for each in space.values()])


def _from_shares(distribution: BaseDistribution, shares: Array) -> Array:
    """Coordinates that are uniform if the shares are uniform in [0, 1)."""
    if isinstance(distribution, CategoricalDistribution):
        return np.floor(shares * len(distribution.choices))
    return shares


def _snapped(points: Array, space: Space) -> Array:
    """The nearest points that lie in the ranges and on their steps."""
    columns = [
        column if isinstance(each, CategoricalDistribution) else _coordinates(each, _numbers(each, column))
        for column, each in zip(points.T, space.values(), strict=True)
    ]
    return np.column_stack(columns)


def _column(trials: Sequence[FrozenTrial], name: str, distribution: BaseDistribution) -> Array:
    """The coordinate of each trial for one setting."""
    numbers = [distribution.to_internal_repr(each.params[name]) if name in each.params else np.nan for each in trials]
    if isinstance(distribution, CategoricalDistribution):
        return np.array(numbers, float)
    return _coordinates(distribution, np.array(numbers, float))


def _value(distribution: BaseDistribution, coordinate: float) -> Any:
    if isinstance(distribution, CategoricalDistribution):
        return distribution.to_external_repr(coordinate)
    return distribution.to_external_repr(float(_numbers(distribution, np.array(coordinate))))


def _coordinates(distribution: BaseDistribution, numbers: Array) -> Array:
    low, high, scale = _range(distribution)
    return (scale(numbers) - scale(low)) / (scale(high) - scale(low))


def _numbers(distribution: BaseDistribution, coordinates: Array) -> Array:
    """The nearest numbers that the distribution holds."""
    assert isinstance(distribution, FloatDistribution | IntDistribution)
    low, high, _ = _range(distribution)
    numbers = low * (high / low) ** coordinates if distribution.log else low + (high - low) * coordinates
    if step := distribution.step:
        numbers = distribution.low + step * np.round((numbers - distribution.low) / step)
    return np.clip(numbers, distribution.low, distribution.high)


def _range(distribution: BaseDistribution) -> tuple[float, float, Callable[[Any], Array]]:
    """The ends and the scale. A number on a step stands for all that round to it."""
    assert isinstance(distribution, FloatDistribution | IntDistribution)
    margin = (distribution.step or 0) / 2
    return distribution.low - margin, distribution.high + margin, np.log if distribution.log else np.asarray
