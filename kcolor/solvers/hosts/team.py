"""Several searches of one host that take turns, and hand each other the best colouring."""

from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from kcolor.model.coloring import Coloring

_FIRST_TURN_STEPS = 500  # turns grow to their full length, so that each member has some even in a short run
_LAGGING = 0.85  # a member below this share of the best k has turns a tenth as long
_TRIAL_TURNS = 5  # but not before it has taken the steps of so many

# The entries of `counts`. The member at the place TURN is searching, up to the team's step TURN_END. The one
# at the place LEADER found the best colouring, and has turns twice as long.
_TURN, _TURN_END, _BEST_K, _LEADER = range(4)
_NOBODY = -1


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
