"""Everything that a run of a genetic solver holds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kcolor.kernel.rng import Rng
from kcolor.solvers.genetic.inner import inner_kernel
from kcolor.solvers.genetic.population import Population, as_index
from kcolor.solvers.genetic.ranks import Table

STEPS, PALETTE, BEST_K, PALETTE_FILLED, LAST_GROWTH, BEST_SLOT, EVALUATIONS = COUNTERS = range(7)
NEW_POPULATION, CROSSOVER, MUTATION = range(3)  # what can produce an individual
CHOSEN, COPIES, FREE = range(3)  # the rows of Scratch.slots


class Call(NamedTuple):
    """What passes between the kernels and a user's function. Nothing in it outlasts one call."""

    values: NDArray[np.int64]  # a copy of one individual's genes, or of two; or the places that a selection chooses
    before: NDArray[np.int16]  # another copy, which the function does not see
    ends: NDArray[np.int64]  # as in Rules, and read-only
    counts: NDArray[np.int64]
    numbers: Table
    params: NDArray[np.int64]  # the bits of each value, whole or not
    rng: Rng


class Addresses(NamedTuple):
    """Where a user's compiled functions are; 0 where the shipped one runs."""

    selection: int = 0
    crossover: int = 0
    mutation: int = 0
    init: int = 0
    fitness: int = 0


class Rules(NamedTuple):
    """The settings, as the kernels need them. Each solver sets those of the operators that it has."""

    w_pairs: float
    w_colors: float
    w_std: float
    w_avg: float
    avg_is_index: bool
    gamma: int  # a Gamma
    first_palette: int
    last_palette: int  # it grows no further by successes
    local_mutation: float
    restart_after: int  # 0: never
    ends: NDArray[np.int8]  # [gene]: its edge's two vertices
    start: NDArray[np.int16]  # the genes of a warm start, or none
    rates: Table  # [rank]: the chance p that a gene mutates
    skip_scales: Table  # [rank]: 1 / ln(1 − p)
    clones: Table  # [rank], by (3.2)
    first_extra: Table
    call: Call
    own: Addresses
    stride: int  # the steps of a generation
    selection: int  # an Operator, as are the next two
    crossover: int
    mutation: int
    tournament_size: int = 0
    crossover_rate: float = 1.0
    elitism: int = 0
    notes_changes: bool = False  # mutation lists the genes that it changes, so that they can be changed back
    diagnostics: bool = False


class Scratch(NamedTuple):
    """Room for the operators, which allocate nothing."""

    slots: NDArray[np.int64]  # [CHOSEN, COPIES or FREE, place]
    wheel: Table  # [rank]: where its share of the roulette wheel ends
    handed_over: NDArray[np.int64]  # a bit for each colour: whether a crossover hands over its class
    changed_genes: NDArray[np.int16]  # [slot, i], if the rules note changes
    change_counts: NDArray[np.int64]  # [slot]


class Credits(NamedTuple):
    """Where improvements came from. The operators' are noted only while diagnostics are on."""

    improvements: NDArray[np.int64]  # [operator, rank]: how often it beat the best fitness
    last_k: NDArray[np.int64]  # the latest k, with the operator and the rank that reached it


class State(NamedTuple):
    population: Population
    fitness: Table  # [slot]
    evaluated: NDArray[np.bool_]  # [slot]: whether it has been, since `finish_evaluations` last saw it
    order: NDArray[np.int64]  # [rank]: a slot
    parent: NDArray[np.int64]  # [slot]: the slot that the last selection cloned it from
    scratch: Scratch
    best: NDArray[np.int16]  # the genes of the valid individual with the most colours so far
    counters: NDArray[np.int64]  # [STEPS … EVALUATIONS]
    credits: Credits
    rng: Rng


@inner_kernel
def ends_of(rules: Rules, gene: int) -> tuple[int, int]:
    """The two vertices of a gene's edge."""
    return as_index(rules.ends[as_index(gene), 0]), as_index(rules.ends[as_index(gene), 1])
