"""The solver `cycles`, which anneals forests until every two hold a cycle, for the achromatic arboricity.

It may import `search` and the layers under it, and no other solver.
"""

from dataclasses import dataclass
from typing import ClassVar

from kcolor.model.checks import MAX_HOST_N, check_int, check_real
from kcolor.model.coloring import Coloring
from kcolor.model.completion import plainest
from kcolor.model.indices import ARBORICITY
from kcolor.model.problem import DEFAULT, Problem
from kcolor.model.resize import resize
from kcolor.search.protocols import Search


@dataclass(frozen=True, kw_only=True)
class Cycles:
    """Anneals k forests that share out the edges, until every two hold a cycle. It is for the achromatic arboricity.

    temperature: a proposal that adds d pairs without a cycle is accepted with probability exp(−d / temperature).
    swap_share: the share of proposals that swap the colours of two edges that share an end. The others recolour one.
    """

    name: ClassVar[str] = "cycles"

    temperature: float = 0.18
    swap_share: float = 0.5

    def __post_init__(self) -> None:
        check_real("solver.temperature", self.temperature, 1e-3, 1e3)
        check_real("solver.swap_share", self.swap_share, 0, 0.99)

    def check(self, n: int, problem: Problem = DEFAULT) -> None:
        problem.rules.choose("solver=cycles", {ARBORICITY: None})
        check_int("n", n, 2, MAX_HOST_N)

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.solvers.cycles.recoloring import CyclesSearch

        floor = resize(start, n) if start else plainest(n, problem)
        return CyclesSearch(floor, seed, float(self.temperature), float(self.swap_share))
