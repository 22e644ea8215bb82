"""The solver that picks the best method for n."""

from dataclasses import dataclass, replace
from typing import ClassVar

from kcolor.model.checks import MAX_PLANES_N, MAX_SEARCH_N, check_int, check_real
from kcolor.model.coloring import Coloring
from kcolor.search.protocols import Search
from kcolor.solvers.anneal.settings import Anneal
from kcolor.solvers.planes.settings import Planes

PLANES_FROM = 13
# Above n = 64 there are so many classes that the search needs to be colder and more patient.
_LARGE_PLANES = Planes(temperature=0.06, plane_edge_cost=0.75, outer_edge_cost=0.2, patience=300_000)


@dataclass(frozen=True, kw_only=True)
class Auto:
    """`anneal` up to n = 12, and `planes` from n = 13, where the plane of order 3 first fits.

    temperature_factor: multiplies the default temperature of the method picked.
    """

    name: ClassVar[str] = "auto"

    temperature_factor: float = 1.0

    def __post_init__(self) -> None:
        check_real("solver.temperature_factor", self.temperature_factor, 0.1, 100)

    def check(self, n: int) -> None:
        check_int("n", n, 2, MAX_PLANES_N)

    def method_for(self, n: int) -> Anneal | Planes:
        method = Anneal() if n < PLANES_FROM else Planes() if n <= MAX_SEARCH_N else _LARGE_PLANES
        return replace(method, temperature=method.temperature * self.temperature_factor)

    def begin(self, n: int, seed: int, start: Coloring | None) -> Search:
        return self.method_for(n).begin(n, seed, start)
