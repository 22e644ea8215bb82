"""The members of the team for each index. Their turns are of about the same time, whatever a step costs them."""

from collections.abc import Callable
from typing import Any

from kcolor.bounds.counting import host_bound, smallest_class_bound
from kcolor.kernel.rng import Rng, new_rng
from kcolor.model.coloring import Coloring
from kcolor.model.indices import Shape
from kcolor.model.problem import Problem
from kcolor.search.protocols import Search
from kcolor.solvers.hosts.attempts import Shifting, Weighting
from kcolor.solvers.hosts.clique import CliqueSearch, largest_clique, star_coloring
from kcolor.solvers.hosts.team import Member, Team
from kcolor.solvers.orbits import Orbits
from kcolor.solvers.orbits.annealer import AttemptRules, Symmetry
from kcolor.solvers.orbits.attempts import OrbitsSearch
from kcolor.solvers.orbits.groups import Group
from kcolor.solvers.sets import Anneal
from kcolor.solvers.sets.anneal import AnnealSearch
from kcolor.solvers.sets.forests import clear
from kcolor.solvers.sets.set_search import BEST_K, load_sets, vertex_sets

_TURN_STEPS = 20_000
_OWN_STEPS = 300_000  # before `anneal` adopts a colouring


def new_team(
    n: int,
    seed: int,
    start: Coloring | None,
    problem: Problem,
    method: Anneal | Orbits,
    search_clique: Callable[[int], Search],
    factor: float,
) -> Team:
    """The team for a host.

    `method` is a member, and `search_clique(q)` begins one for K_q. `factor` multiplies the other temperatures.
    """
    star = star_coloring(n, problem)
    floor = start if start and start.k >= star.k else star
    turn_steps: dict[Member, int] = {}
    main: Any
    if isinstance(method, Anneal):
        main = _Annealing(n, seed, start, method.temperature, method.transfer_share, problem)
        turn_steps[Weighting(floor, _other_rng(seed, 1), factor)] = 3 * _TURN_STEPS
        turn_steps[main] = _TURN_STEPS * 120 // max(120, problem.edge_count(n))  # its steps slow down with the edges
        turn_steps[Shifting(floor, _other_rng(seed, 2), factor)] = 2 * _TURN_STEPS
    else:
        main = method.begin(n, seed, floor, problem)
        turn_steps[main] = turn_steps[_RandomStarts(floor, _other_rng(seed, 1), factor)] = _TURN_STEPS
    clique = largest_clique(n, problem)
    if smallest_class_bound(len(clique)) > floor.k:
        turn_steps[CliqueSearch(search_clique(len(clique)), clique, n, problem)] = _TURN_STEPS
    return Team(floor, turn_steps, curves=main)


def _other_rng(seed: int, number: int) -> Rng:
    """A generator for a further member, from a seed larger than any run's."""
    return new_rng(seed + (number << 64))


class _Annealing(AnnealSearch):
    def adopt(self, coloring: Coloring) -> None:
        """Go on from this colouring.

        At first it goes its own way, which on a host with hubs leads further than a star does.
        """
        if self.steps < _OWN_STEPS:
            return
        clear(self._search.packing)
        load_sets(self._search, vertex_sets(coloring))
        self._search.counts[BEST_K] = coloring.k
        for u, v, color in coloring.edges():
            self._search.best_owner[u, v] = color


class _RandomStarts(OrbitsSearch):
    """Attempts from random classes and without a symmetry, by turns for one colour more than the best and for two."""

    _always_afresh = True
    _HOTTEST, _COLDEST, _FIRST_PATIENCE, _SWAP_SHARE = 0.3, 0.12, 50_000, 0.85

    def __init__(self, floor: Coloring, rng: Rng, factor: float) -> None:
        assert floor.problem.host
        proper = floor.problem.rules.shape is Shape.MATCHING
        rules = AttemptRules(
            factor * self._HOTTEST, factor * self._COLDEST, self._FIRST_PATIENCE, self._SWAP_SHARE, proper
        )
        super().__init__(floor, [], (rules, rules), host_bound(floor.problem.host, connected=False), rng)

    def _orbits_wanted(self, group: Group) -> int:
        return min(self.best_k + 1 + self.attempts % 2, self._upper + 1)

    def _tables(self) -> tuple[Symmetry, AttemptRules]:
        symmetry, rules = super()._tables()
        return symmetry, rules._replace(patience=rules.patience * (1 + self.attempts))
