"""The solver `orbits`, which anneals under a symmetry group for the achromatic and pseudoachromatic indices.

It may import `search` and the layers under it, and no other solver.
"""

from dataclasses import dataclass
from typing import ClassVar

from kcolor.bounds.counting import host_bound, smallest_class_bound
from kcolor.model.checks import MAX_HOST_N, InputError, check_choice, check_int, check_real
from kcolor.model.coloring import Coloring
from kcolor.model.completion import plainest
from kcolor.model.indices import ACHROMATIC, PSEUDOACHROMATIC, Shape
from kcolor.model.problem import DEFAULT, Problem
from kcolor.model.resize import resize
from kcolor.search.protocols import Search
from kcolor.solvers.orbits.groups import Group, groups_for

_COOLING = 0.5  # an attempt ends at this share of its first temperature


@dataclass(frozen=True, kw_only=True)
class Orbits:
    """Anneals colourings that a group maps to themselves, for the achromatic and pseudoachromatic indices.

    group: an order, for a rotation, or a product such as "5x5". 1 is no symmetry; without it, all take turns.
    plane: begin from Bouchet's colouring of the plane of this order, 3, 5 or 7, grown or shrunk to n.
    temperature: at the start of an attempt under a group, in units of one orbit of unmet pairs.
    plain_temperature: at the start of an attempt to add one class to the best colouring, with no symmetry.
    swap_share: the share of proposals that swap the colours of two edges that share an end. The others recolour one.
    patience: the steps of one attempt, over which its temperature falls to half.
    """

    name: ClassVar[str] = "orbits"

    group: int | str | None = None
    plane: int | None = None
    temperature: float = 0.9
    plain_temperature: float = 0.3
    swap_share: float = 0.85
    patience: int = 100_000

    def __post_init__(self) -> None:
        if self.group is not None:
            Group.parse(self.group)
        if self.plane is not None:
            check_choice("solver.plane", self.plane, (3, 5, 7))
        check_real("solver.temperature", self.temperature, 1e-3, 1e3)
        check_real("solver.plain_temperature", self.plain_temperature, 1e-3, 1e3)
        check_real("solver.swap_share", self.swap_share, 0, 0.99)
        check_int("solver.patience", self.patience, 1000)  # beginning an attempt counts as no step, so it must be rare

    def check(self, n: int, problem: Problem = DEFAULT) -> None:
        if problem.index not in (ACHROMATIC, PSEUDOACHROMATIC):
            raise InputError("solver=orbits needs index=achromatic or index=pseudoachromatic; solver=auto does any")
        check_int("n", n, 2, MAX_HOST_N)
        if self.plane and problem.host:
            raise InputError("solver.plane needs a complete graph as the host")
        if self.group is not None and not Group.parse(self.group).suits(n, problem):
            fitting = ", ".join(["1", *(f"{a}x{b}" if b > 1 else str(a) for a, b in groups_for(n, problem))])
            raise InputError(f"solver.group={self.group} is no symmetry of {problem.graph_name(n)}; try {fitting}")

    def begin(self, n: int, seed: int, start: Coloring | None, problem: Problem = DEFAULT) -> Search:
        from kcolor.kernel.rng import new_rng
        from kcolor.solvers.orbits.annealer import AttemptRules
        from kcolor.solvers.orbits.attempts import OrbitsSearch

        rng, floor = new_rng(seed), resize(start, n) if start else plainest(n, problem)
        if self.plane:
            from kcolor.solvers.orbits.plane_start import plane_start

            floor = max(floor, plane_start(self.plane, n, problem, rng), key=lambda coloring: coloring.k)
        proper = problem.rules.shape is Shape.MATCHING
        symmetric, plain = (
            AttemptRules(float(heat), _COOLING * heat, int(self.patience), float(self.swap_share), proper)
            for heat in (self.temperature, self.plain_temperature)
        )
        groups = groups_for(n, problem) if self.group is None else [Group.parse(self.group)]
        upper = host_bound(problem.host, connected=False) if problem.host else smallest_class_bound(n)
        return OrbitsSearch(floor, groups, (symmetric, plain), upper, rng)
