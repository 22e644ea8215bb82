"""The solvers that search the classes' vertex sets and let the edges follow: `anneal`, `memetic` and `planes`.

It may import `genetic`, whose selection `memetic` uses, and `search` and the layers under it.
"""

from dataclasses import dataclass
from typing import ClassVar

from kcolor.bounds.projective import BIPLANE_POINTS, ORDERS, blocks, line_packing_limit, lines, point_count
from kcolor.model.checks import MAX_PLANES_N, MAX_SEARCH_N, InputError, check_choice, check_int, check_real
from kcolor.model.coloring import Coloring
from kcolor.model.indices import ARBORICITY, CONNECTED
from kcolor.model.problem import DEFAULT, Problem
from kcolor.model.resize import resize
from kcolor.search.protocols import Search

MAX_POPULATION = 64

_ORDERS = tuple(q for q in ORDERS if point_count(q) <= MAX_PLANES_N)
# These orders fit sooner, but the one before does better until here. A plane of even order leaves edges over, and that
# of order 9 needs many outside vertices before their own edges can join the connectors.
_BEST_FROM = {4: 23, 8: 88, 9: 111}


@dataclass(frozen=True, kw_only=True)
class Anneal:
    """Anneals k vertex sets, each spanned by its own tree, until every two meet. It assumes no structure.

    temperature: a proposal that adds d unmet pairs is accepted with probability exp(−d / temperature).
    transfer_share: the share of proposals in which one class grows while another shrinks.
    """

    name: ClassVar[str] = "anneal"

    temperature: float = 0.22
    transfer_share: float = 0.3

    def __post_init__(self) -> None:
        check_real("solver.temperature", self.temperature, 1e-3, 1e3)
        check_real("solver.transfer_share", self.transfer_share, 0, 0.9)

    def check(self, n: int, problem: Problem = DEFAULT) -> None:
        if problem.index != CONNECTED:
            raise InputError(f"solver=anneal needs index=connected; for {problem.index}, use orbits, rank_ga or auto")
        check_int("n", n, 2, MAX_SEARCH_N)

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.solvers.sets.anneal import AnnealSearch

        return AnnealSearch(
            n, seed, resize(start, n) if start else None, self.temperature, self.transfer_share, problem
        )


@dataclass(frozen=True, kw_only=True)
class Memetic:
    """The Rank GA's selection and rank-scaled mutation over the states of `Anneal`, which is also the local search.

    population, selective_pressure: N and S in (3.2).
    mutation_steps: the hot proposals that the worst individual gets in a generation; rank i gets the share r_i.
    local_steps: the proposals at `temperature` that every individual then gets.
    """

    name: ClassVar[str] = "memetic"

    population: int = 4
    selective_pressure: float = 2.0
    mutation_steps: int = 1000
    local_steps: int = 100_000
    temperature: float = 0.22

    def __post_init__(self) -> None:
        check_int("solver.population", self.population, 2, MAX_POPULATION)
        check_real("solver.selective_pressure", self.selective_pressure, 1)
        check_int("solver.mutation_steps", self.mutation_steps, 0, 10**9)
        check_int("solver.local_steps", self.local_steps, 100, 10**9)  # cloning counts as no step, so it must be rare
        check_real("solver.temperature", self.temperature, 1e-3, 1e3)

    def check(self, n: int) -> None:
        check_int("n", n, 2, MAX_SEARCH_N)

    def begin(self, n: int, seed: int, start: Coloring | None) -> Search:
        from kcolor.solvers.sets.memetic import MemeticRules, MemeticSearch

        settings = MemeticRules(
            self.population,
            self.selective_pressure,
            self.mutation_steps,
            self.local_steps,
            self.temperature,
            Anneal.transfer_share,
        )
        return MemeticSearch(settings, n, seed, resize(start, n) if start else None)


@dataclass(frozen=True, kw_only=True)
class Planes:
    """Anneals classes that are a line of PG(2,q) plus connector vertices, until each has its own spanning tree.

    For the arboricity, the blocks of a biplane of order 3, 4 or 7 take the place of the lines.

    order: q. Without it, the best for n.
    temperature: in units of one missing edge.
    plane_edge_cost, outer_edge_cost: the price of a tree edge with an end in the plane, and of one without.
    patience: an attempt has stalled after so many steps without fewer missing edges.
    """

    name: ClassVar[str] = "planes"

    order: int | None = None
    temperature: float = 0.1
    plane_edge_cost: float = 0.8
    outer_edge_cost: float = 0.35
    patience: int = 40_000

    def __post_init__(self) -> None:
        if self.order is not None:
            check_choice("solver.order", self.order, _ORDERS)
        check_real("solver.temperature", self.temperature, 1e-3, 1e3)
        check_real("solver.plane_edge_cost", self.plane_edge_cost, 0, 1e3)
        check_real("solver.outer_edge_cost", self.outer_edge_cost, 0, 1e3)
        check_int("solver.patience", self.patience, 1000)  # a plan counts as one step, so plans must be rare

    def check(self, n: int, problem: Problem = DEFAULT) -> None:
        if problem.host or problem.index not in (CONNECTED, ARBORICITY):
            raise InputError(
                f"solver=planes does only ψ_c of a complete graph, not {problem}; it also does that graph's "
                "arboricity, and solver=auto does any"
            )
        if problem.index == ARBORICITY:
            self._check_biplane(n)
            return
        check_int("n", n, 2, MAX_PLANES_N)
        q = self.order or _ORDERS[0]
        if n < point_count(q):
            raise InputError(
                f"n must be from {point_count(q)} to {MAX_PLANES_N} for solver=planes"
                f"{f' with solver.order={q}' if self.order else ''}, got {n}: "
                f"a plane of order {q} has {point_count(q)} points"
            )

    def _check_biplane(self, n: int) -> None:
        if self.order is not None:
            check_choice("solver.order, for the arboricity,", self.order, BIPLANE_POINTS)
        points = BIPLANE_POINTS[self.order or min(BIPLANE_POINTS)]
        check_int(f"n, for solver=planes with a biplane of {points} points,", n, points, MAX_SEARCH_N)

    def order_for(self, n: int) -> int:
        return self.order or max(q for q in _ORDERS if n >= _BEST_FROM.get(q, point_count(q)))

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.solvers.sets.planes import PlanesRules, PlanesSearch

        costs = float(self.plane_edge_cost), float(self.outer_edge_cost)
        settings = PlanesRules(float(self.temperature), *costs, int(self.patience), leap_towards=0)
        start = resize(start, n) if start else None
        if problem.index == ARBORICITY:
            q = self.order or max(q for q, points in BIPLANE_POINTS.items() if points <= n)
            return PlanesSearch(n, seed, start, blocks(q), settings, problem)
        q = self.order_for(n)
        if n > MAX_SEARCH_N:  # a smaller n climbs fast enough
            settings = settings._replace(leap_towards=line_packing_limit(q, n))
        return PlanesSearch(n, seed, start, lines(q), settings)
