"""The runs that a hunt for records tries: varied settings, and budgets that grow."""

import random
from collections.abc import Iterator, Sequence
from itertools import count

from kcolor.bounds.projective import point_count
from kcolor.model.checks import MAX_SEARCH_N
from kcolor.model.indices import ACHROMATIC, ARBORICITY, CONNECTED, PSEUDOACHROMATIC
from kcolor.model.problem import DEFAULT, Problem
from kcolor.records.store import record, record_orders
from kcolor.search.protocols import Solver
from kcolor.search.values import Budget, RunSpec
from kcolor.solvers.auto import BIPLANES_FROM, PLANES_FROM
from kcolor.solvers.cycles import Cycles
from kcolor.solvers.orbits import Orbits
from kcolor.solvers.orbits.groups import groups_for
from kcolor.solvers.sets import Memetic, Planes

_FIRST_STEPS = 2_000_000
_ORBITS_STEPS = 10_000_000  # its steps are cheaper
_LAST_MEMETIC_N = 22  # beyond it, a search that assumes no structure stays far behind
_LAST_SYMMETRIC_N = 30  # beyond it, symmetry alone stays far behind the planes
_WARM_SHARE = 0.75


def attempts(
    orders: Sequence[int], rng: random.Random, problem: Problem = DEFAULT, warm: bool = False
) -> Iterator[RunSpec]:
    """Runs to try, in rounds over all n. Budgets go 1, 2, 1, 4, 1, 2, 1, 8, …, so each length gets equal time.

    If `warm`, most runs start from the record of n or of a neighbour.
    """
    methods = {
        CONNECTED: _connected_run,
        PSEUDOACHROMATIC: _sister_run,
        ACHROMATIC: _sister_run,
        ARBORICITY: _forest_run,
    }
    plan_run = problem.rules.choose("a hunt", methods)
    for round_number in count(1):
        length = round_number & -round_number  # the largest power of 2 that divides it
        for n in rng.sample(orders, len(orders)):
            start = None
            if warm and rng.random() < _WARM_SHARE:
                near = [each for each in (n - 1, n, n + 1) if each in record_orders(problem)]
                start = record(rng.choice(near), problem).coloring
            solver, steps = plan_run(n, problem, length, start is None, rng)
            seed = rng.randrange(10**6)
            yield RunSpec(n=n, problem=problem, solver=solver, seed=seed, budget=Budget(steps=steps), start=start)


def _connected_run(n: int, _problem: Problem, length: int, _is_cold: bool, rng: random.Random) -> tuple[Solver, int]:
    steps = length * _FIRST_STEPS
    if n < PLANES_FROM or (n <= _LAST_MEMETIC_N and rng.random() < 0.5):
        return Memetic(population=rng.choice((2, 4, 8)), temperature=_between(rng, 0.18, 0.28)), steps
    if n > MAX_SEARCH_N:  # so many classes need a colder and more patient search
        heat, cost = _between(rng, 0.05, 0.09), _between(rng, 0.15, 0.35)
        return Planes(temperature=heat, outer_edge_cost=cost, patience=500_000), steps
    return _planes(rng), steps


def _sister_run(n: int, problem: Problem, length: int, is_cold: bool, rng: random.Random) -> tuple[Solver, int]:
    steps = length * _ORBITS_STEPS
    return _orbits(n, problem, steps, is_cold, rng), steps


def _forest_run(n: int, _problem: Problem, length: int, is_cold: bool, rng: random.Random) -> tuple[Solver, int]:
    """A solver and its steps for the arboricity.

    Only `cycles` finds classes of several trees, so it also goes on from the records of the biplanes.
    """
    if n < BIPLANES_FROM or not is_cold:
        solver = Cycles(temperature=_between(rng, 0.12, 0.22), swap_share=_between(rng, 0.3, 0.9))
        return solver, length * _FIRST_STEPS
    return _planes(rng), length * _FIRST_STEPS


def _between(rng: random.Random, low: float, high: float) -> float:
    return round(rng.uniform(low, high), 2)


def _planes(rng: random.Random) -> Planes:
    return Planes(
        temperature=_between(rng, 0.08, 0.15),
        plane_edge_cost=_between(rng, 0.3, 0.9),
        outer_edge_cost=_between(rng, 0.2, 0.6),
        patience=rng.choice((20_000, 50_000, 200_000)),
    )


def _orbits(n: int, problem: Problem, steps: int, is_cold: bool, rng: random.Random) -> Orbits:
    """Random settings of `orbits`.

    From scratch a run takes a plane or one group. From a record it only adds classes.
    """
    planes = [q for q in (3, 5, 7) if -q - 1 <= n - point_count(q) <= 5 * q]
    groups = []
    if n <= _LAST_SYMMETRIC_N:
        groups = [f"{a}x{b}" if b > 1 else str(a) for a, b in groups_for(n, problem)]
    by_group = is_cold and bool(groups) and (not planes or rng.random() < 0.7)
    return Orbits(
        group=rng.choice(groups) if by_group else 1,
        plane=rng.choice(planes) if is_cold and planes and not by_group else None,
        temperature=_between(rng, 0.7, 1.2),
        plain_temperature=_between(rng, 0.22, 0.45),
        patience=steps // rng.choice((2, 5, 20)),
    )
