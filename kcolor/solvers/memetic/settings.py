"""The settings of the Rank GA over annealed vertex sets."""

from dataclasses import dataclass
from typing import ClassVar

from kcolor.model.checks import MAX_SEARCH_N, check_int, check_real
from kcolor.model.coloring import Coloring
from kcolor.model.resize import resize
from kcolor.search.protocols import Search

MAX_POPULATION = 64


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
        from kcolor.solvers.memetic.search import MemeticSearch, Settings

        settings = Settings(*(getattr(self, name) for name in Settings._fields))
        return MemeticSearch(settings, n, seed, resize(start, n) if start else None)
