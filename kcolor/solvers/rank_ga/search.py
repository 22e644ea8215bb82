"""One run of the Rank GA, in the shape that the search loop drives."""

from math import comb

import numpy as np

from kcolor.kernel.rng import new_rng
from kcolor.model.coloring import Coloring
from kcolor.solvers.rank_ga.loop import evolve, populate
from kcolor.solvers.rank_ga.population import SPLIT, UNMET, new_population
from kcolor.solvers.rank_ga.state import BEST_K, PALETTE, STEPS, Rules, State


class RankGASearch:
    def __init__(self, n: int, seed: int, rules: Rules) -> None:
        size = len(rules.clones)
        self._n = n
        self.stride = 2 * size - 1
        self.rules = rules
        self.state = State(
            population=new_population(size, n, self.rules.last_palette),
            fitness=np.zeros(size),
            order=np.arange(size, dtype=np.int64),
            parent=np.arange(size, dtype=np.int64),
            scratch=np.zeros((3, size), np.int64),
            best=np.zeros(comb(n, 2), np.int16),
            counters=np.zeros(5, np.int64),
            rng=new_rng(seed),
        )
        populate(self.state, self.rules)
        self.advance(0)  # compiles

    @property
    def steps(self) -> int:
        return int(self.state.counters[STEPS])

    @property
    def best_k(self) -> int:
        return int(self.state.counters[BEST_K])

    def advance(self, until: int) -> None:
        evolve(self.state, self.rules, until)

    def best(self) -> Coloring:
        return Coloring.from_labels(self._n, self.state.best.tolist())

    def metrics(self) -> dict[str, float]:
        state, leader = self.state, self.state.order[0]
        return {
            "fitness_best": float(state.fitness[leader]),
            "fitness_mean": float(state.fitness.mean()),
            "unmet_pairs": float(state.population.terms[leader, UNMET]),
            "split_classes": float(state.population.terms[leader, SPLIT]),
            "palette": float(state.counters[PALETTE]),
        }
