"""One run of the Rank GA, in the shape that the search loop drives."""

from itertools import combinations
from math import comb

import numpy as np

from kcolor.coloring import Coloring
from kcolor.ga.loop import evolve, populate
from kcolor.ga.population import SPLIT, UNMET, new_population
from kcolor.ga.ranks import clone_numbers, first_extra_clone, mutation_rates
from kcolor.ga.solver import MAX_PALETTE, RankGA
from kcolor.ga.state import BEST_K, PALETTE, STEPS, Rules, State
from kcolor.kernel.rng import new_rng
from kcolor.resize import resize


class Evolution:
    def __init__(self, settings: RankGA, n: int, seed: int, start: Coloring | None) -> None:
        size = settings.population
        self._n = n
        self.stride = 2 * size - 1
        self.rules = _rules(settings, n, resize(start, n) if start else None)
        self.state = State(
            people=new_population(size, n, self.rules.last_palette),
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
            "unmet_pairs": float(state.people.terms[leader, UNMET]),
            "split_classes": float(state.people.terms[leader, SPLIT]),
            "palette": float(state.counters[PALETTE]),
        }


def _rules(settings: RankGA, n: int, start: Coloring | None) -> Rules:
    assert settings.max_mutation is not None
    genes = comb(n, 2)
    palette = max(settings.palette, start.k if start else 0)
    clones = clone_numbers(settings.population, settings.selective_pressure)
    rates = mutation_rates(settings.population, settings.max_mutation, genes)
    with np.errstate(divide="ignore"):  # the best does not mutate, and p_max may be 1
        skip_scales = 1 / np.log1p(-np.minimum(rates, 1))
    return Rules(
        w_pairs=float(settings.weights.pairs),
        w_colors=float(settings.weights.colors),
        w_std=float(settings.weights.std),
        w_avg=float(settings.weights.avg),
        avg_is_index=settings.avg == "index",
        first_palette=int(palette),
        last_palette=int(max(palette, min(genes, MAX_PALETTE)) if settings.grow_palette else palette),
        local_mutation=float(settings.local_mutation),
        restart_after=int(settings.restart_after or 0),
        ends=np.array(list(combinations(range(n), 2)), np.int8),
        clones=clones,
        first_extra=first_extra_clone(clones % 1),
        skip_scales=skip_scales,
        start=np.array(start.colors if start else [], np.int16),
    )
