"""From the settings that all genetic solvers share to the kernels' rules."""

from collections.abc import Sequence

import numpy as np

from kcolor.model.coloring import Coloring
from kcolor.model.completion import plainest
from kcolor.model.problem import Problem
from kcolor.model.resize import resize
from kcolor.solvers.genetic.choices import Gamma, Operator, gamma_of
from kcolor.solvers.genetic.own_calls import new_call
from kcolor.solvers.genetic.settings import MAX_PALETTE, Genetic
from kcolor.solvers.genetic.state import Addresses, Rules

_LEAST_RATE = 1e-17  # in place of 0, so that the genes skipped still fit a word


def shared_rules(
    settings: Genetic, n: int, problem: Problem, start: Coloring | None, rates: Sequence[float], stride: int
) -> Rules:
    """`rates` holds the mutation rate of each place in the population, and `stride` is the steps of a generation."""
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
    return Rules(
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
