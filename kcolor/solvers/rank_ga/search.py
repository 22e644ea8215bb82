"""One run of the Rank GA, in the shape that the search loop drives."""

from collections.abc import Callable, Mapping
from types import FunctionType

import numpy as np

from kcolor.kernel.rng import new_rng
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Problem
from kcolor.solvers.rank_ga.diagnostics import diagnostics, leaders_faults
from kcolor.solvers.rank_ga.loop import evolve, evolve_with_extras, populate
from kcolor.solvers.rank_ga.own_calls import CallFailed
from kcolor.solvers.rank_ga.own_functions import OwnFunction
from kcolor.solvers.rank_ga.own_settings import Params
from kcolor.solvers.rank_ga.population import new_population
from kcolor.solvers.rank_ga.state import BEST_K, PALETTE, STEPS, Credits, Rules, State


class RankGASearch:
    def __init__(
        self, n: int, problem: Problem, seed: int, rules: Rules, functions: Mapping[str, FunctionType], params: Params
    ) -> None:
        """`functions` holds the user's own "mutation" or "fitness", or both."""
        size = len(rules.clones)
        self._n, self._problem = n, problem
        self.stride = 2 * size - 1
        self._own = {role: OwnFunction(role, function, params, rules.call) for role, function in functions.items()}
        addresses = {role: function.address for role, function in self._own.items()}
        self.rules = rules._replace(own_mutation=addresses.get("mutation", 0), own_fitness=addresses.get("fitness", 0))
        self.state = State(
            population=new_population(size, n, self.rules.last_palette),
            fitness=np.zeros(size),
            evaluated=np.zeros(size, np.bool_),
            order=np.arange(size, dtype=np.int64),
            parent=np.arange(size, dtype=np.int64),
            scratch=np.zeros((3, size), np.int64),
            best=np.zeros(len(rules.ends), np.int16),
            counters=np.zeros(6, np.int64),
            credits=Credits(improvements=np.zeros((3, size), np.int64), last_k=np.zeros(3, np.int64)),
            rng=new_rng(seed),
        )
        self._run(populate)
        self.advance(0)  # compiles

    @property
    def steps(self) -> int:
        return int(self.state.counters[STEPS])

    @property
    def best_k(self) -> int:
        return int(self.state.counters[BEST_K])

    def advance(self, until: int) -> None:
        self._run(evolve_with_extras if self._own or self.rules.diagnostics else evolve, until)

    def enable_diagnostics(self) -> None:
        self.rules = self.rules._replace(diagnostics=True)
        self.advance(0)  # compiles

    def best(self) -> Coloring:
        return Coloring.from_labels(self._n, self.state.best.tolist(), problem=self._problem)

    def metrics(self) -> dict[str, float]:
        state, leader = self.state, self.state.order[0]
        return {
            "fitness_best": float(state.fitness[leader]),
            "fitness_mean": float(state.fitness.mean()),
            **leaders_faults(state, self.rules),
            "palette": float(state.counters[PALETTE]),
        } | (diagnostics(state, self.rules) if self.rules.diagnostics else {})

    def _run(self, kernel: Callable[..., None], *arguments: int) -> None:
        try:
            return kernel(self.state, self.rules, *arguments)
        except CallFailed as failure:
            role, raised = failure.args
        raise self._own[role].explain(raised, self.state.rng)
