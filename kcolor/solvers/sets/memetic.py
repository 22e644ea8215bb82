"""The search behind `memetic`: each individual in turn is mutated and annealed, and then the ranks are cloned."""

from statistics import fmean
from typing import NamedTuple

import numpy as np

from kcolor.kernel.rng import Rng, new_rng
from kcolor.model.coloring import Coloring
from kcolor.solvers.genetic.operators import choose_ranks, clone_numbers, first_extra_clone, ranks
from kcolor.solvers.sets.anneal import AnnealSearch, acceptance_odds, anneal
from kcolor.solvers.sets.forests import Packing, Words
from kcolor.solvers.sets.set_search import FAULTS, SetState

_MUTATION_TEMPERATURE = 0.73
_SEEDS_PER_RUN = 65  # one for the selection, and one for each individual of the largest population
_STEPS, _RANK, _SPENT = range(3)  # the clock: all steps, whose turn it is, and the steps of this turn


class MemeticRules(NamedTuple):
    population: int
    selective_pressure: float
    mutation_steps: int
    local_steps: int
    temperature: float
    transfer_share: float


class MemeticState(NamedTuple):
    individuals: tuple[SetState, ...]  # [slot]
    order: Words  # [rank]: a slot
    clock: Words
    rng: Rng


class MemeticSearch:
    stride = 1

    def __init__(self, settings: MemeticRules, n: int, seed: int, start: Coloring | None) -> None:
        size = settings.population
        seeds = [seed * _SEEDS_PER_RUN + slot for slot in range(size + 1)]
        self._individuals = [
            AnnealSearch(n, own, start, settings.temperature, settings.transfer_share) for own in seeds[1:]
        ]
        self._hot_steps = [int(rank * settings.mutation_steps) for rank in ranks(size)]
        self._hot_odds, self._local_steps = acceptance_odds(n, _MUTATION_TEMPERATURE), settings.local_steps
        self._clones = clone_numbers(size, settings.selective_pressure)
        self._first_extra = first_extra_clone(self._clones % 1)
        individuals = tuple(each.state.search for each in self._individuals)
        self.state = MemeticState(
            individuals, np.arange(size, dtype=np.int64), np.zeros(3, np.int64), new_rng(seeds[0])
        )
        self._chosen_ranks()  # compiles

    @property
    def steps(self) -> int:
        return int(self.state.clock[_STEPS])

    @property
    def best_k(self) -> int:
        return max(each.best_k for each in self._individuals)

    def advance(self, until: int) -> None:
        clock, best_k = self.state.clock, self.best_k
        while self.steps < until:
            rank, spent = int(clock[_RANK]), int(clock[_SPENT])
            individual, hot_steps = self._individuals[self.state.order[rank]], self._hot_steps[rank]
            if spent < hot_steps:
                state, left = individual.state._replace(odds=self._hot_odds), hot_steps - spent
            else:
                state, left = individual.state, hot_steps + self._local_steps - spent
            before = individual.steps
            anneal(state, before + min(left, until - self.steps))
            clock[[_STEPS, _SPENT]] += individual.steps - before
            improved = individual.best_k > best_k
            if clock[_SPENT] == hot_steps + self._local_steps:
                clock[_RANK], clock[_SPENT] = (rank + 1) % len(self._individuals), 0
                if not clock[_RANK]:
                    self._select()
            if improved:
                return

    def best(self) -> Coloring:
        return min(self._individuals, key=_rank_key).best()

    def metrics(self) -> dict[str, float]:
        mean = fmean(each.metrics()["fitness_best"] for each in self._individuals)
        return min(self._individuals, key=_rank_key).metrics() | {"fitness_mean": mean}

    def _select(self) -> None:
        """Clone by (3.2). Of equals the later goes first, as in the Rank GA. A clone keeps its own slot's generator."""
        ranked = sorted(self.state.order[::-1].tolist(), key=lambda slot: _rank_key(self._individuals[slot]))
        chosen, individuals = self._chosen_ranks(), self.state.individuals
        free = [slot for rank, slot in enumerate(ranked) if rank not in chosen]
        for place, rank in enumerate(chosen):
            slot = parent = ranked[rank]
            if place and chosen[place - 1] == rank:
                slot = free.pop()
                _clone(individuals[parent], individuals[slot])
            self.state.order[place] = slot

    def _chosen_ranks(self) -> list[int]:
        chosen = np.zeros(len(self._individuals), np.int64)
        choose_ranks(self._clones, self._first_extra, self.state.rng, chosen)
        return sorted(chosen.tolist())


def _rank_key(individual: AnnealSearch) -> tuple[int, int]:
    """A key that is least for the best: the most colours reached, and then the fewest unmet pairs."""
    return -individual.best_k, int(individual.state.search.counts[FAULTS])


def _clone(parent: SetState, child: SetState) -> None:
    for name in Packing._fields:
        getattr(child.packing, name)[...] = getattr(parent.packing, name)
    child.counts[:], child.best_owner[:] = parent.counts, parent.best_owner
