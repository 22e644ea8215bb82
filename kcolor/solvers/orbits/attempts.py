"""The search behind `orbits`: attempts under a group alternate with attempts to add a class to the best colouring."""

from typing import NamedTuple

import numpy as np

from kcolor.kernel.rng import Rng, below
from kcolor.model.coloring import Coloring
from kcolor.model.indices import Shape
from kcolor.model.problem import Edge
from kcolor.model.resize import keep_meeting
from kcolor.solvers.orbits import annealer
from kcolor.solvers.orbits.annealer import BEGAN, COST, FREE, HELD, STEPS, AttemptRules, Shorts, Symmetry, Words
from kcolor.solvers.orbits.groups import TRIVIAL, Group

_ATTEMPT, _BEST_K = range(2)  # State.progress


class OrbitsState(NamedTuple):
    annealer: annealer.HeldClasses
    best: Shorts  # the colours of the best colouring
    base: Shorts  # those of one with as many, from which the next attempt without a symmetry begins
    progress: Words


class OrbitsSearch:
    stride = 1
    _always_afresh = False  # whether attempts without a symmetry also begin from random classes

    def __init__(
        self, floor: Coloring, groups: list[Group], rules: tuple[AttemptRules, AttemptRules], upper: int, rng: Rng
    ) -> None:
        """Begin from `floor`.

        `rules` are those for attempts with a symmetry, and for those without. No attempt aims above `upper`.
        """
        self._n, self._problem, self._upper = floor.n, floor.problem, upper
        self._edges, self._groups, self._rules = floor.problem.edges(floor.n), groups, rules
        self._proper = floor.problem.rules.shape is Shape.MATCHING
        self._symmetries: dict[Group, Symmetry] = {}
        size = len(self._edges)
        sets, degree = np.zeros(upper + 1, np.int64), np.zeros((upper + 1, self._n), np.int16)
        owner, shift, counts = np.zeros(size, np.int16), np.zeros(size, np.int16), np.zeros(4, np.int64)
        inner = annealer.HeldClasses(sets, degree, owner, shift, counts, rng)
        best = np.array(floor.colors, np.int16)
        self.state = OrbitsState(inner, best, best.copy(), np.array([0, floor.k], np.int64))
        self._begin_attempt()
        annealer.anneal(inner, *self._tables(), 0)  # compiles

    @property
    def steps(self) -> int:
        return int(self.state.annealer.counts[STEPS])

    @property
    def best_k(self) -> int:
        return int(self.state.progress[_BEST_K])

    def advance(self, until: int) -> None:
        counts = self.state.annealer.counts
        while self.steps < until:
            symmetry, rules = self._tables()
            end = int(counts[BEGAN]) + rules.patience
            if counts[COST]:
                annealer.anneal(self.state.annealer, symmetry, rules, min(until, end))
            else:  # the random beginning is valid by chance
                counts[STEPS] += 1
            if not counts[COST] or self.steps == end:
                improved = self._keep(symmetry)
                self.state.progress[_ATTEMPT] += counts[COST] > 0  # after a success, the same kind is tried again
                self._begin_attempt()
                if improved:
                    return

    def best(self) -> Coloring:
        return Coloring(self._n, self.state.best.tolist(), problem=self._problem)

    def adopt(self, coloring: Coloring) -> None:
        """Take a valid colouring with more colours as the best, and begin an attempt to pass it."""
        self.state.best[:] = self.state.base[:] = coloring.colors
        self.state.progress[_BEST_K] = coloring.k
        self._begin_attempt()

    @property
    def attempts(self) -> int:
        """How many attempts have failed."""
        return int(self.state.progress[_ATTEMPT])

    def metrics(self) -> dict[str, float]:
        counts, order = self.state.annealer.counts, self._group().order
        faults = float(counts[COST]) * order / 2
        return {"fitness_best": float(counts[HELD]) * order - faults, "faults": faults, "group_order": float(order)}

    def _group(self) -> Group:
        """The group of the current attempt: every other one has the next group that leaves room for more colours."""
        turn, is_plain = divmod(self.attempts, 2)
        hopeful = [group for group in self._groups if self._orbits_wanted(group) * group.order <= self._upper]
        hopeful = [group for group in hopeful if len(self._symmetry(group).ends) >= self._orbits_wanted(group)]
        return TRIVIAL if is_plain or not hopeful else hopeful[turn % len(hopeful)]

    def _orbits_wanted(self, group: Group) -> int:
        return self.best_k // group.order + 1

    def _symmetry(self, group: Group) -> Symmetry:
        if group not in self._symmetries:
            self._symmetries[group] = annealer.new_symmetry(group, self._n, self._edges)
        return self._symmetries[group]

    def _tables(self) -> tuple[Symmetry, AttemptRules]:
        group = self._group()
        return self._symmetry(group), self._rules[group == TRIVIAL]

    def _begin_attempt(self) -> None:
        """Begin from random classes under a symmetry, and without one from the best colouring and an empty class."""
        inner, group = self.state.annealer, self._group()
        symmetry, held = self._symmetry(group), self._orbits_wanted(group)
        if group == TRIVIAL and not self._always_afresh:
            inner.owner[:], inner.shift[:] = self.state.base, 0
        else:
            for orbit in range(len(symmetry.ends)):
                inner.owner[orbit], inner.shift[orbit] = below(inner.rng, held), below(inner.rng, group.order)
        inner.counts[HELD], inner.counts[BEGAN] = held, self.steps
        annealer.recount(inner, symmetry, self._proper)

    def _keep(self, symmetry: Symmetry) -> bool:
        """Make a valid colouring of what the attempt ended with, and say whether it is better than the best."""
        inner, order = self.state.annealer, len(symmetry.plus)
        classes: list[list[Edge]] = [[] for _ in range(inner.counts[HELD] * order)]
        orbits, phases, minus = symmetry.orbit.tolist(), symmetry.phase.tolist(), symmetry.minus.tolist()
        owners, shifts = inner.owner.tolist(), inner.shift.tolist()
        for u, v in self._edges:
            if (orbit := orbits[u][v]) != FREE and owners[orbit] != FREE:
                classes[owners[orbit] * order + minus[phases[u][v]][shifts[orbit]]].append((u, v))
        if self._proper:
            classes = [edges for color, edges in enumerate(classes) if inner.degree[color // order].max() < 2]
        found, best_k = keep_meeting(self._n, classes, self._problem), self.best_k
        if found.k >= best_k:
            self.state.base[:] = found.colors
        if found.k > best_k:
            self.state.best[:], self.state.progress[_BEST_K] = found.colors, found.k
        return found.k > best_k
