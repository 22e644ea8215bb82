"""One run of a genetic solver, in the shape that the search loop drives."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from kcolor.kernel.rng import new_rng
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Problem
from kcolor.solvers.genetic.choices import Gamma
from kcolor.solvers.genetic.fitness import faults
from kcolor.solvers.genetic.generations import populate
from kcolor.solvers.genetic.own_calls import CallFailed
from kcolor.solvers.genetic.own_functions import OwnFunction
from kcolor.solvers.genetic.own_settings import Params
from kcolor.solvers.genetic.population import new_population
from kcolor.solvers.genetic.settings import MAX_PALETTE, Genetic
from kcolor.solvers.genetic.state import (
    BEST_K,
    COUNTERS,
    EVALUATIONS,
    PALETTE,
    STEPS,
    Addresses,
    Credits,
    Rules,
    Scratch,
    State,
)


class GeneticSearch(ABC):
    """A solver adds `advance`, which runs its kernel."""

    def __init__(self, settings: Genetic, rules: Rules, n: int, problem: Problem, seed: int) -> None:
        params = Params(settings.params or {})
        self._n, self._problem = n, problem
        self._own = {
            role: OwnFunction(role, function, params, rules.call) for role, function in settings.own_functions().items()
        }
        self.rules = rules._replace(own=Addresses(**{role: own.address for role, own in self._own.items()}))
        self.stride = rules.stride
        self.state = _new_state(self.rules, n, seed)
        self.run(populate)
        self.advance(0)  # compiles
        leaders_faults(self.state, self.rules)  # compiles

    @property
    def steps(self) -> int:
        return int(self.state.counters[STEPS])

    @property
    def evaluations(self) -> int:
        return int(self.state.counters[EVALUATIONS])

    @property
    def best_k(self) -> int:
        return int(self.state.counters[BEST_K])

    @abstractmethod
    def advance(self, until: int) -> None: ...

    def best(self) -> Coloring:
        return Coloring.from_labels(self._n, self.state.best.tolist(), problem=self._problem)

    def metrics(self) -> dict[str, float]:
        state = self.state
        return {
            "fitness_best": float(state.fitness[state.order[0]]),
            "fitness_mean": float(state.fitness.mean()),
            **leaders_faults(state, self.rules),
            "palette": float(state.counters[PALETTE]),
        }

    def run(self, kernel: Callable[..., None], *arguments: int) -> None:
        """Call a kernel on this search, and explain the fault if a user's function fails in it."""
        try:
            return kernel(self.state, self.rules, *arguments)
        except CallFailed as failure:
            role, raised = failure.args
        raise self._own[role].explain(raised, self.state.rng)


def leaders_faults(state: State, rules: Rules) -> dict[str, float]:
    """β and γ of the best individual, under their names for this index."""
    unmet, gamma = faults(state.population, state.order[0], rules.gamma, len(rules.ends), state.counters[PALETTE])
    if rules.gamma == Gamma.NOTHING:
        return {"unmet_pairs": float(unmet)}
    return {"unmet_pairs": float(unmet), Gamma(rules.gamma).name.lower(): float(gamma)}


def _new_state(rules: Rules, n: int, seed: int) -> State:
    size, genes = len(rules.rates), len(rules.ends)
    return State(
        population=new_population(size, n, MAX_PALETTE if rules.own.init else rules.last_palette),
        fitness=np.zeros(size),
        evaluated=np.zeros(size, np.bool_),
        order=np.arange(size, dtype=np.int64),
        parent=np.arange(size, dtype=np.int64),
        scratch=Scratch(
            slots=np.zeros((3, size), np.int64),
            wheel=np.zeros(size),
            handed_over=np.zeros(MAX_PALETTE // 64, np.int64),
            changed_genes=np.zeros((size, genes if rules.notes_changes else 0), np.int16),
            change_counts=np.zeros(size, np.int64),
        ),
        best=np.zeros(genes, np.int16),
        counters=np.zeros(len(COUNTERS), np.int64),
        credits=Credits(improvements=np.zeros((3, size), np.int64), last_k=np.zeros(3, np.int64)),
        rng=new_rng(seed),
    )
