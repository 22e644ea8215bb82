"""Gaussian process regression on the unit cube, for the sampler of `model_sampler.py`.

Optuna's own Gaussian process needs torch, and gives every trial the same noise whatever its number of seeds.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating]
Mask = NDArray[np.bool_]

# The hyperparameters are kept as logarithms, each with a normal prior (mean, standard deviation).
# The priors of the lengths are narrow, lest a few trials suggest that a setting does not matter.
_LENGTH_PRIOR = np.log(0.6), 0.5
_CHOICE_PRIOR = np.log(0.8), 0.25
_OWN_PRIOR = np.log(0.1), 1.0
_JOINT_PRIOR = np.log(0.4), 1.0
_NOISE_PRIOR = np.log(0.1), 1.5
_OWN_LENGTH, _OWN_CHOICE_LENGTH = 0.5, 0.3
_MIN_NOISE = 1e-4  # keeps the covariance invertible when points coincide
_FIT_STEPS = 10


@dataclass(frozen=True)
class GaussianProcess:
    """A process with mean 0, given noisy values at some points.

    It is a sum of one function of each number alone, of the combination of choices, and a joint Matérn 5/2 function of
    all. Through the former, what a setting does in one region is expected of it in every other.
    A categorical column holds the index of a choice. A point has nan in a column that does not apply to it.
    """

    points: Array
    values: Array
    noises: Array  # the variance of each value
    categorical: Mask
    lengths: Array  # of the joint function, for each column
    own_variances: Array  # of each column's own function
    joint_variance: float

    def predict(self, points: Array) -> tuple[Array, Array]:
        """The posterior mean and standard deviation of the noiseless value at each point."""
        cross = self._covariance(points)
        weights = cross @ self._precision
        variance = self.joint_variance + self.own_variances.sum() - (weights * cross).sum(axis=1)
        return weights @ self.values, np.sqrt(np.maximum(variance, 1e-12))

    def given(self, points: Array, values: Array) -> "GaussianProcess":
        """The process once these points have had these values, as noisy as the noisiest so far."""
        return replace(
            self,
            points=np.vstack([self.points, points]),
            values=np.append(self.values, values),
            noises=np.append(self.noises, np.full(len(points), self.noises.max())),
        )

    @cached_property
    def _precision(self) -> Array:
        return np.linalg.inv(self._covariance(self.points) + np.diag(self.noises))

    def _covariance(self, points: Array) -> Array:
        squares = _squared_differences(points, self.points, self.categorical)
        joint = _matern(self.lengths**-2 @ squares)[0]
        flat = self.joint_variance * joint + self.own_variances @ _own_correlations(squares, self.categorical)
        return flat.reshape(len(points), len(self.points))


def fit(points: Array, values: Array, repeats: Array, categorical: Mask) -> GaussianProcess:
    """The most probable process for standardised values, each of which is the mean of so many repeats."""
    squares = _squared_differences(points, points, categorical)
    own = _own_correlations(squares, categorical)
    columns = [_CHOICE_PRIOR if each else _LENGTH_PRIOR for each in categorical]
    prior, spread = np.array([*columns, *[_OWN_PRIOR] * len(columns), _JOINT_PRIOR, _NOISE_PRIOR]).T
    logs, steps, previous = prior.copy(), np.minimum(spread, 0.4), np.zeros(len(prior))
    for _ in range(_FIT_STEPS):  # Rprop: a step grows while its gradient keeps its sign, and halves when that turns
        gradient = _likelihood_gradient(logs, squares, own, values, repeats) - (logs - prior) / spread**2
        signs = np.sign(gradient.round(9))  # so that rounding errors, which differ between machines, decide nothing
        steps *= np.where(signs * previous < 0, 0.5, 1.1)
        logs, previous = logs + signs * steps, signs
    lengths, own_variances, joint_variance, noise = _hyperparameters(logs)
    noises = noise / repeats + _MIN_NOISE
    return GaussianProcess(points, values, noises, categorical, lengths, own_variances, joint_variance)


def _hyperparameters(logs: Array) -> tuple[Array, Array, float, float]:
    """The lengths, the columns' own variances, the joint variance and the noise."""
    lengths, own_variances = np.exp(logs[:-2]).reshape(2, -1)
    return lengths, own_variances, np.exp(logs[-2]), np.exp(logs[-1])


def _likelihood_gradient(logs: Array, squares: Array, own: Array, values: Array, repeats: Array) -> Array:
    """The gradient of the log marginal likelihood by `logs` (Rasmussen and Williams, equation 5.9)."""
    lengths, own_variances, joint_variance, noise = _hyperparameters(logs)
    joint, slope = _matern(lengths**-2 @ squares)
    covariance = (joint_variance * joint + own_variances @ own).reshape(len(values), -1)
    precision = np.linalg.inv(covariance + np.diag(noise / repeats + _MIN_NOISE))
    weights = precision @ values
    outer = (np.outer(weights, weights) - precision) / 2
    by_length = -2 * joint_variance * lengths**-2 * (squares @ (outer.ravel() * slope))
    by_own = own_variances * (own @ outer.ravel())
    by_joint = joint_variance * (joint @ outer.ravel())
    return np.hstack([by_length, by_own, by_joint, noise * (outer.diagonal() / repeats).sum()])


def _squared_differences(these: Array, those: Array, categorical: Mask) -> Array:
    """A row for each column, with an entry for each pair of a point of these and a point of those.

    Two different choices are at distance 1. A missing number lies half a range off the middle of its range.
    """
    squares = np.empty((len(categorical), len(these), len(those)))
    for square, ours, theirs, is_choice in zip(squares, these.T, those.T, categorical, strict=True):
        we_lack, they_lack = np.isnan(ours), np.isnan(theirs)
        differences = np.subtract.outer(np.where(we_lack, 0.5, ours), np.where(they_lack, 0.5, theirs))
        if is_choice:
            square[:] = differences != 0
        else:
            square[:] = differences**2 + 0.25 * np.not_equal.outer(we_lack, they_lack)
    return squares.reshape(len(categorical), -1)


def _own_correlations(squares: Array, categorical: Mask) -> Array:
    """The correlation of each column's own function, by the Cauchy kernel. That of a choice depends on all choices.

    Else a combination would be blamed for the failures of others that share a choice with it.
    """
    squares = np.where(categorical[:, None], squares[categorical].max(axis=0, initial=0), squares)
    scales = np.where(categorical, _OWN_CHOICE_LENGTH, _OWN_LENGTH)[:, None] ** 2
    return scales / (scales + squares)


def _matern(squared_distance: Array) -> tuple[Array, Array]:
    """The correlation, and its derivative by the squared distance."""
    root = np.sqrt(5 * squared_distance)
    decay = np.exp(-root)
    return (1 + root + root**2 / 3) * decay, -5 / 6 * (1 + root) * decay
