"""The two searches by shifts. Each is a series of attempts that grow in patience."""

from abc import ABC, abstractmethod

import numpy as np

from kcolor.kernel.rng import Rng, below
from kcolor.model.coloring import Coloring
from kcolor.solvers.hosts.partition import (
    ATTEMPT,
    BEST_K,
    DEADLINE,
    PATIENCE,
    STEPS,
    clear,
    load_best,
    load_star,
    new_partition,
)
from kcolor.solvers.hosts.shifting import anneal_shifts
from kcolor.solvers.hosts.weighting import new_weights, weigh_shifts

_FIRST_PATIENCE = 20_000
_TEMPERATURES = 0.2, 0.14, 0.26, 0.17, 0.23  # of successive attempts by annealing
_MEMORIES = 0.025, 0.075, 0.05, 0.15, 0.04  # of successive attempts with weights
_WEIGHTED_TEMPERATURE = 0.1


class _Attempts(ABC):
    """A search by attempts of growing patience.

    An attempt begins from the best colouring, or from a star: by turns at the largest degree, and anywhere.
    """

    stride = 1
    _star_every: int  # of so many attempts, one begins from a star

    def __init__(self, floor: Coloring, rng: Rng, temperature_factor: float) -> None:
        self._n, self._problem, self._factor = floor.n, floor.problem, float(temperature_factor)
        self._partition = new_partition(floor.n, floor.problem.edges(floor.n), rng)
        self._hub = int(np.bincount(self._partition.arcs[:, 0]).argmax())
        self._partition.counts[PATIENCE] = _FIRST_PATIENCE
        self.adopt(floor)

    @property
    def steps(self) -> int:
        return int(self._partition.counts[STEPS])

    @property
    def best_k(self) -> int:
        return int(self._partition.counts[BEST_K])

    def best(self) -> Coloring:
        return Coloring(self._n, self._partition.best.tolist(), problem=self._problem)

    def adopt(self, coloring: Coloring) -> None:
        self._partition.best[:], self._partition.counts[BEST_K] = coloring.colors, coloring.k

    def advance(self, until: int) -> None:
        counts, best_k = self._partition.counts, self.best_k
        while self.steps < until and self.best_k == best_k:
            if self.steps == counts[DEADLINE]:
                self._begin_attempt()
            self._search(int(counts[ATTEMPT]), until)

    def _begin_attempt(self) -> None:
        partition, counts = self._partition, self._partition.counts
        clear(partition)
        stars, since_star = divmod(int(counts[ATTEMPT]), self._star_every)
        if since_star:
            load_best(partition)
        elif stars % 2:
            load_star(partition, partition.arcs[below(partition.rng, len(partition.arcs)), 0])
        else:
            load_star(partition, self._hub)
        counts[ATTEMPT] += 1
        counts[PATIENCE] += counts[PATIENCE] // 8
        counts[DEADLINE] = counts[STEPS] + counts[PATIENCE]

    @abstractmethod
    def _search(self, attempt: int, until: int) -> None:
        """Go on with the attempt of this number."""

    def _compile(self) -> None:
        """Compile the kernels, so that no run is charged for it. The first attempt clears what this leaves."""
        load_best(self._partition)
        clear(self._partition)
        load_star(self._partition, self._hub)
        below(self._partition.rng, 1)
        self._search(0, 0)


class Shifting(_Attempts):
    _star_every = 2

    def __init__(self, floor: Coloring, rng: Rng, temperature_factor: float) -> None:
        super().__init__(floor, rng, temperature_factor)
        self.state = self._partition
        self._compile()

    def _search(self, attempt: int, until: int) -> None:
        anneal_shifts(self._partition, self._factor * _TEMPERATURES[attempt % len(_TEMPERATURES)], until)


class Weighting(_Attempts):
    _star_every = 6

    def __init__(self, floor: Coloring, rng: Rng, temperature_factor: float) -> None:
        super().__init__(floor, rng, temperature_factor)
        self._weights = new_weights(self._partition)
        self.state = self._partition, self._weights
        self._compile()

    def _search(self, attempt: int, until: int) -> None:
        temperature, memory = self._factor * _WEIGHTED_TEMPERATURE, _MEMORIES[attempt % len(_MEMORIES)]
        weigh_shifts(self._partition, self._weights, temperature, memory, until)
