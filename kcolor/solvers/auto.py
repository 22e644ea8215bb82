"""The solver that picks the best method for n and the problem."""

from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar

from kcolor.model.checks import MAX_HOST_N, MAX_PLANES_N, MAX_SEARCH_N, check_int, check_real
from kcolor.model.coloring import Coloring
from kcolor.model.indices import ACHROMATIC, ARBORICITY, CONNECTED, PSEUDOACHROMATIC
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.protocols import Search
from kcolor.solvers.cycles import Cycles
from kcolor.solvers.orbits import Orbits
from kcolor.solvers.sets import Anneal, Planes

PLANES_FROM = 13
BIPLANES_FROM = 16
# Above n = 64 there are so many classes that the search needs to be colder and more patient.
_LARGE_PLANES = Planes(temperature=0.06, plane_edge_cost=0.75, outer_edge_cost=0.2, patience=300_000)


@dataclass(frozen=True, kw_only=True)
class Auto:
    """`anneal` up to n = 12, and `planes` from n = 13, where the plane of order 3 first fits.

    For the sister indices it is `orbits`, from a plane if one is near. On another host, `anneal` or `orbits` takes
    turns with other searches, in a team. For the arboricity it is `cycles`, and on K_n from n = 16 `planes`.

    temperature_factor: multiplies the default temperature of each method picked.
    """

    name: ClassVar[str] = "auto"

    temperature_factor: float = 1.0

    def __post_init__(self) -> None:
        check_real("solver.temperature_factor", self.temperature_factor, 0.1, 100)

    def check(self, n: int, problem: Problem = DEFAULT) -> None:
        problem.rules.choose("solver=auto", dict.fromkeys((CONNECTED, PSEUDOACHROMATIC, ACHROMATIC, ARBORICITY)))
        check_int("n", n, 2, MAX_PLANES_N if problem.is_default else MAX_HOST_N)

    def method_for(self, n: int, problem: Problem = DEFAULT) -> Anneal | Planes | Orbits | Cycles:
        factor = self.temperature_factor
        if problem.index in (ACHROMATIC, PSEUDOACHROMATIC):
            plane = None if problem.host else nearest_plane(n)
            orbits = Orbits(plane=plane, group=1, patience=1_000_000) if plane else Orbits(patience=200_000)
            return replace(
                orbits, temperature=orbits.temperature * factor, plain_temperature=orbits.plain_temperature * factor
            )
        if problem.index == ARBORICITY:
            for_forests = Cycles() if n < BIPLANES_FROM or problem.host else Planes()
            return replace(for_forests, temperature=for_forests.temperature * factor)
        method = Anneal() if n < PLANES_FROM or problem.host else Planes() if n <= MAX_SEARCH_N else _LARGE_PLANES
        return replace(method, temperature=method.temperature * factor)

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        method = self.method_for(n, problem)
        if problem.host and isinstance(method, Anneal | Orbits):
            from kcolor.solvers.hosts.team import new_team

            search_clique = partial(self.begin, seed=seed, start=None, problem=Problem(problem.index))
            return new_team(n, seed, start, problem, method, search_clique, self.temperature_factor)
        return method.begin(n, seed, start, problem)


def nearest_plane(n: int) -> int | None:
    """The order of the plane from which `orbits` gets furthest at n; None where symmetry alone does as well."""
    return 3 if n == 13 else None if n < 30 else 5 if n < 55 else 7
