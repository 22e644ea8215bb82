"""The settings of annealing over arbitrary vertex sets."""

from dataclasses import dataclass
from typing import ClassVar

from kcolor.model.checks import MAX_SEARCH_N, InputError, check_int, check_real
from kcolor.model.coloring import Coloring
from kcolor.model.indices import CONNECTED
from kcolor.model.problem import DEFAULT, Problem
from kcolor.model.resize import resize
from kcolor.search.protocols import Search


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
        from kcolor.solvers.anneal.search import AnnealSearch

        return AnnealSearch(
            n, seed, resize(start, n) if start else None, self.temperature, self.transfer_share, problem
        )
