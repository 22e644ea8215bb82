"""Gaussian process regression on the unit cube, for the sampler of `model_sampler.py`.

Optuna's own Gaussian process needs torch, and gives every trial the same noise whatever its number of seeds.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating]

# The hyperparameters are kept as logarithms, each with a normal prior (mean, standard deviation).
_LENGTH_PRIOR = np.log(0.8), 1.0
_CHOICE_PRIOR = np.log(0.8), 0.25  # narrow, lest a few bad trials suggest that the choice does not matter
_SIGNAL_PRIOR = 0.0, 1.0
_NOISE_PRIOR = np.log(0.1), 1.5
_MIN_NOISE = 1e-4  # keeps the covariance invertible when points coincide
_FIT_STEPS = 10


@dataclass(frozen=True)
class GaussianProcess:
    """A Matérn 5/2 process with mean 0 and a length scale for each column, given noisy values at some points.

    A categorical column holds the index of a choice, and any two different choices are at distance 1.
    """

    points: Array
    values: Array
    noises: Array  # the variance of each value
    categorical: NDArray[np.bool_]
    lengths: Array
    signal: float  # the variance of the process

    def predict(self, points: Array) -> tuple[Array, Array]:
        """The posterior mean and standard deviation of the noiseless value at each point."""
        cross = self._covariance(points)
        weights = cross @ self._precision
        variance = self.signal - (weights * cross).sum(axis=1)
        return weights @ self.values, np.sqrt(np.maximum(variance, 1e-12))

    def expecting(self, points: Array) -> "GaussianProcess":
        """The process once these points have scored as predicted: the same mean, with less doubt near them."""
        return replace(
            self,
            points=np.vstack([self.points, points]),
            values=np.append(self.values, self.predict(points)[0]),
            noises=np.append(self.noises, np.full(len(points), _MIN_NOISE)),
        )

    @cached_property
    def _precision(self) -> Array:
        return np.linalg.inv(self._covariance(self.points) + np.diag(self.noises))

    def _covariance(self, points: Array) -> Array:
        squares = _squared_differences(points, self.points, self.categorical)
        return self.signal * _matern(np.tensordot(self.lengths**-2, squares, 1))[0]


def fit(points: Array, values: Array, repeats: Array, categorical: NDArray[np.bool_]) -> GaussianProcess:
    """The most probable process for standardised values, each of which is the mean of so many repeats."""
    squares = _squared_differences(points, points, categorical)
    columns = [_CHOICE_PRIOR if each else _LENGTH_PRIOR for each in categorical]
    prior, spread = np.array([*columns, _SIGNAL_PRIOR, _NOISE_PRIOR]).T
    logs, steps, previous = prior.copy(), np.minimum(spread, 0.4), np.zeros(len(prior))
    for _ in range(_FIT_STEPS):  # Rprop: a step grows while its gradient keeps its sign, and halves when that turns
        signs = np.sign(_likelihood_gradient(logs, squares, values, repeats) - (logs - prior) / spread**2)
        steps *= np.where(signs * previous < 0, 0.5, 1.1)
        logs, previous = logs + signs * steps, signs
    lengths, (signal, noise) = np.exp(logs[:-2]), np.exp(logs[-2:])
    return GaussianProcess(points, values, noise / repeats + _MIN_NOISE, categorical, lengths, signal)


def _likelihood_gradient(logs: Array, squares: Array, values: Array, repeats: Array) -> Array:
    """Of the log marginal likelihood (Rasmussen and Williams, equation 5.9), by each hyperparameter's logarithm."""
    scales, (signal, noise) = np.exp(-2 * logs[:-2]), np.exp(logs[-2:])
    correlation, slope = _matern(np.tensordot(scales, squares, 1))
    precision = np.linalg.inv(signal * correlation + np.diag(noise / repeats + _MIN_NOISE))
    weights = precision @ values
    outer = (np.outer(weights, weights) - precision) / 2
    by_length = -2 * signal * scales * np.tensordot(squares, outer * slope, 2)
    return np.append(by_length, [signal * (outer * correlation).sum(), noise * (outer.diagonal() / repeats).sum()])


def _squared_differences(these: Array, those: Array, categorical: NDArray[np.bool_]) -> Array:
    """Indexed by column, a point of these and a point of those."""
    squares = (these.T[:, :, None] - those.T[:, None, :]) ** 2
    squares[categorical] = squares[categorical] > 0
    return squares


def _matern(squared_distance: Array) -> tuple[Array, Array]:
    """The correlation, and its derivative by the squared distance."""
    root = np.sqrt(5 * squared_distance)
    decay = np.exp(-root)
    return (1 + root + root**2 / 3) * decay, -5 / 6 * (1 + root) * decay
