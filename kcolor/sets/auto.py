"""The solver that picks the best method for n."""

from dataclasses import dataclass, replace
from typing import ClassVar

from kcolor.checks import MAX_SEARCH_N, check_int, check_real
from kcolor.coloring import Coloring
from kcolor.sets.anneal import Anneal
from kcolor.sets.planes import Planes
from kcolor.solver import Search

PLANES_FROM = 13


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
        check_int("n", n, 2, MAX_SEARCH_N)

    def method_for(self, n: int) -> Anneal | Planes:
        method = Planes() if n >= PLANES_FROM else Anneal()
        return replace(method, temperature=method.temperature * self.temperature_factor)

    def begin(self, n: int, seed: int, start: Coloring | None) -> Search:
        return self.method_for(n).begin(n, seed, start)
