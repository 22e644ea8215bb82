"""Several searches of one host that take turns and hand each other the best colouring, and who they are for each index.

Their turns are of about the same time, whatever a step costs them.
"""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

import numpy as np

from kcolor.bounds.counting import host_bound, smallest_class_bound
from kcolor.kernel.rng import Rng, new_rng
from kcolor.model.coloring import Coloring
from kcolor.model.indices import Shape
from kcolor.model.problem import Problem
from kcolor.search.protocols import Search
from kcolor.solvers.hosts.clique import CliqueSearch, largest_clique, star_coloring
from kcolor.solvers.hosts.weighting import Weighting
from kcolor.solvers.orbits import Orbits
from kcolor.solvers.orbits.annealer import AttemptRules, Symmetry
from kcolor.solvers.orbits.attempts import OrbitsSearch
from kcolor.solvers.orbits.groups import Group
from kcolor.solvers.sets import Anneal
from kcolor.solvers.sets.anneal import AnnealSearch
from kcolor.solvers.sets.forests import clear
from kcolor.solvers.sets.set_search import BEST_K, load_sets, vertex_sets

_FIRST_TURN_STEPS = 500  # turns grow to their full length, so that each member has some even in a short run
_LAGGING = 0.85  # a member below this share of the best k has turns a tenth as long
_TRIAL_TURNS = 5  # but not before it has taken the steps of so many

# The entries of `counts`. The member at the place TURN is searching, up to the team's step TURN_END. The one
# at the place LEADER found the best colouring, and has turns twice as long.
_TURN, _TURN_END, _BEST_K, _LEADER = range(4)
_NOBODY = -1

_TURN_STEPS = 20_000
_OWN_STEPS = 300_000  # before `anneal` adopts a colouring


class Member(Protocol):
    """A `Search` whose stride is 1."""

    @property
    def state(self) -> Any: ...

    @property
    def steps(self) -> int: ...

    @property
    def best_k(self) -> int: ...

    def advance(self, until: int) -> None: ...

    def best(self) -> Coloring: ...

    def adopt(self, coloring: Coloring) -> None:
        """Take note of a valid colouring with more colours than `best_k`."""


class Team:
    """Searches that take turns. The steps taken decide whose turn it is, so the course depends on the seed alone."""

    stride = 1

    def __init__(self, floor: Coloring, turn_steps: Mapping[Member, int], curves: Any) -> None:
        """Join the members, which `turn_steps` has in order. `curves` is the one whose `metrics` are shown."""
        self._n, self._problem, self._turn_steps, self._curves = floor.n, floor.problem, turn_steps, curves
        members = self._members = list(turn_steps)
        self._best = np.array(floor.colors, np.int16)
        self._counts = np.array([len(members) - 1, 0, floor.k, _NOBODY], np.int64)
        self.state = self._best, self._counts, *(member.state for member in members)
        for place in range(len(members)):
            self._keep_if_better(place)

    @property
    def steps(self) -> int:
        return sum(member.steps for member in self._members)

    @property
    def best_k(self) -> int:
        return int(self._counts[_BEST_K])

    def best(self) -> Coloring:
        return Coloring(self._n, self._best.tolist(), problem=self._problem)

    def metrics(self) -> dict[str, float]:
        own: dict[str, float] = self._curves.metrics()
        return own | {"fitness_best": max(own["fitness_best"], self.best_k)}

    def advance(self, until: int) -> None:
        while (steps := self.steps) < until:
            if steps == self._counts[_TURN_END]:
                self._begin_turn()
            place = int(self._counts[_TURN])
            member = self._members[place]
            member.advance(member.steps + min(until, int(self._counts[_TURN_END])) - steps)
            if self._keep_if_better(place):
                return

    def _begin_turn(self) -> None:
        counts = self._counts
        counts[_TURN] = (counts[_TURN] + 1) % len(self._members)
        member = self._members[counts[_TURN]]
        if member.best_k < self.best_k:
            member.adopt(self.best())
        steps = self._turn_steps[member]
        if counts[_TURN] == counts[_LEADER]:
            steps *= 2
        elif member.best_k < _LAGGING * self.best_k and member.steps >= _TRIAL_TURNS * steps:
            steps //= 10
        counts[_TURN_END] += min(steps, _FIRST_TURN_STEPS + self.steps // 4)

    def _keep_if_better(self, place: int) -> bool:
        if self._members[place].best_k <= self.best_k:
            return False
        found = self._members[place].best()
        self._best[:], self._counts[_BEST_K], self._counts[_LEADER] = found.colors, found.k, place
        return True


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
        turn_steps[Weighting(floor, _other_rng(seed), factor)] = 3 * _TURN_STEPS
        turn_steps[main] = _TURN_STEPS * 120 // max(120, problem.edge_count(n))  # its steps slow down with the edges
    else:
        main = method.begin(n, seed, floor, problem)
        turn_steps[main] = turn_steps[_RandomStarts(floor, _other_rng(seed), factor)] = _TURN_STEPS
    clique = largest_clique(n, problem)
    if smallest_class_bound(len(clique)) > floor.k:
        turn_steps[CliqueSearch(search_clique(len(clique)), clique, n, problem)] = _TURN_STEPS
    return Team(floor, turn_steps, curves=main)


def _other_rng(
    seed: int,
) -> Rng:
    """A generator for a further member, from a seed larger than any run's."""
    return new_rng(seed + 2**64)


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
