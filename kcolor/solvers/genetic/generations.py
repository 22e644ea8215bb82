"""What surrounds the generations of every genetic solver: its rules, first population, palette, restarts and curves."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from kcolor.kernel.jit import inner_kernel, kernel
from kcolor.kernel.rng import below, new_rng
from kcolor.model.coloring import Coloring
from kcolor.model.completion import plainest
from kcolor.model.problem import Problem
from kcolor.model.resize import resize
from kcolor.search.values import Schedule
from kcolor.solvers.genetic.fitness import evaluate, faults, finish_evaluations, sort
from kcolor.solvers.genetic.own_calls import (
    MEMORY_SIZE,
    OTHER_STEPS,
    PLANNED_STEPS,
    PROGRESS_GIVEN,
    CallFailed,
    new_call,
    own_init,
)
from kcolor.solvers.genetic.own_functions import OwnFunction
from kcolor.solvers.genetic.population import (
    BEST_K,
    COUNTERS,
    EVALUATIONS,
    LAST_GROWTH,
    NEW_POPULATION,
    PALETTE,
    PALETTE_FILLED,
    STEPS,
    Addresses,
    Credits,
    GeneticRules,
    GeneticState,
    Scratch,
    erase,
    new_population,
    paint,
)
from kcolor.solvers.genetic.settings import MAX_PALETTE, Gamma, Genetic, Operator, Params, gamma_of

_LEAST_RATE = 1e-17  # in place of 0, so that the genes skipped still fit a word

# The values of `extras`, which lets the compiler drop every branch that the paper's GA does not take.
# numba would compile each function anew for each of the literals False and True; these two share one type.
PAPER_ONLY: Any = np.False_
WITH_EXTRAS: Any = np.True_


class GeneticSearch(ABC):
    """One run of a genetic solver. A solver adds `advance`, which runs its kernel."""

    def __init__(self, settings: Genetic, rules: GeneticRules, n: int, problem: Problem, seed: int) -> None:
        params = Params(settings.params or {})
        self._n, self._problem = n, problem
        self._own = {
            role: OwnFunction(role, function, params, rules.call) for role, function in settings.own_functions().items()
        }
        self.rules = rules._replace(own=Addresses(**{role: own.address for role, own in self._own.items()}))
        self.stride = rules.stride
        self.reads_progress = any(own.reads_progress for own in self._own.values())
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

    def set_schedule(self, schedule: Schedule) -> None:
        call = self.rules.call
        call.counts[PLANNED_STEPS], call.counts[OTHER_STEPS] = schedule.planned_steps or 0, schedule.other_steps
        call.numbers[PROGRESS_GIVEN] = schedule.share_of_seconds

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


def leaders_faults(state: GeneticState, rules: GeneticRules) -> dict[str, float]:
    """β and γ of the best individual, under their names for this index."""
    unmet, gamma = faults(state.population, state.order[0], rules.gamma, len(rules.ends), state.counters[PALETTE])
    if rules.gamma == Gamma.NOTHING:
        return {"unmet_pairs": float(unmet)}
    return {"unmet_pairs": float(unmet), Gamma(rules.gamma).name.lower(): float(gamma)}


def _new_state(rules: GeneticRules, n: int, seed: int) -> GeneticState:
    size, genes = len(rules.rates), len(rules.ends)
    return GeneticState(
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
        memory=rules.call.memory[:MEMORY_SIZE],
    )


def shared_rules(
    settings: Genetic, n: int, problem: Problem, start: Coloring | None, rates: Sequence[float], stride: int
) -> GeneticRules:
    """The kernels' rules for the settings that all genetic solvers share.

    `rates` holds the mutation rate of each place in the population, and `stride` is the steps of a generation.
    """
    gamma = gamma_of(problem, f"solver={settings.name}")
    if start:
        start = resize(start, n)
    elif gamma in (Gamma.CLASHES, Gamma.CYCLES) and settings.operator("init") != Operator.OWN:
        start = plainest(n, problem)  # random genes seldom become valid on a small palette, which then never grows
    ends = np.array(problem.edges(n), np.int8)
    palette = max(settings.palette, start.k if start else 0)
    last_palette = max(palette, min(len(ends), MAX_PALETTE)) if settings.grow_palette else palette
    with np.errstate(divide="ignore"):  # a rate may be 1
        skip_scales = 1 / np.log1p(-np.clip(rates, _LEAST_RATE, 1))
    return GeneticRules(
        w_pairs=float(settings.weights.pairs),
        w_colors=float(settings.weights.colors),
        w_std=float(settings.weights.std),
        w_avg=float(settings.weights.avg),
        avg_is_index=settings.avg == "index",
        gamma=int(gamma),
        first_palette=int(palette),
        last_palette=int(last_palette),
        local_mutation=float(settings.local_mutation),
        restart_after=int(settings.restart_after or 0),
        ends=ends,
        start=np.array(start.colors if start else [], np.int16),
        rates=np.array(rates, np.float64),
        skip_scales=skip_scales,
        clones=np.zeros(0),
        first_extra=np.zeros(0),
        call=new_call(n, ends, len(rates), settings.params or {}),
        own=Addresses(),
        stride=int(stride),
        selection=int(settings.operator("selection")),
        crossover=int(settings.operator("crossover")),
        mutation=int(settings.operator("mutation")),
    )


@kernel
def _evaluate_all(state: GeneticState, rules: GeneticRules) -> None:
    for slot in range(len(state.order)):
        evaluate(state, rules, slot)
    finish_evaluations(state, rules)
    sort(state)


@kernel
def populate(state: GeneticState, rules: GeneticRules) -> None:
    """Make a new population: copies of the warm start, or else the user's own individuals, or else random ones."""
    state.counters[PALETTE], state.counters[PALETTE_FILLED] = rules.first_palette, False
    state.counters[LAST_GROWTH], best_k = state.counters[STEPS], state.counters[BEST_K]
    for slot in range(len(state.order)):
        erase(state.population, slot)
        is_own = rules.own.init and not len(rules.start)
        if is_own:
            own_init(state, rules, slot, rules.first_palette)
        for gene in range(len(rules.ends)):
            if is_own:
                color = rules.call.values[gene]
            elif len(rules.start):
                color = rules.start[gene]
            else:
                color = below(state.rng, rules.first_palette)
            paint(state.population, slot, rules.ends[gene, 0], rules.ends[gene, 1], color, state.counters[PALETTE])
    _evaluate_all(state, rules)
    if state.counters[BEST_K] > best_k:
        state.credits.last_k[0], state.credits.last_k[1] = state.counters[BEST_K], NEW_POPULATION


@inner_kernel
def has_room(state: GeneticState, rules: GeneticRules, until: int, best_k: int) -> bool:
    """Whether another generation fits before step `until`, and no valid individual has more than `best_k` colours."""
    return state.counters[STEPS] + rules.stride <= until and state.counters[BEST_K] == best_k


@inner_kernel
def grow_palette(state: GeneticState, rules: GeneticRules) -> None:
    """Add a colour once an individual has been valid on all of the palette."""
    if state.counters[PALETTE_FILLED] and state.counters[PALETTE] < rules.last_palette:
        state.counters[PALETTE] += 1
        state.counters[PALETTE_FILLED] = False
        state.counters[LAST_GROWTH] = state.counters[STEPS]
        _evaluate_all(state, rules)  # nobody is valid on the full palette any more


@inner_kernel
def restart_is_due(state: GeneticState, rules: GeneticRules) -> bool:
    return 0 < rules.restart_after <= state.counters[STEPS] - state.counters[LAST_GROWTH]
