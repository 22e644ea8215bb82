"""The symmetry groups: Z_a × Z_b, which moves each block of ab consecutive vertices and fixes those left over."""

import re
from typing import NamedTuple

from kcolor.model.checks import MAX_HOST_N, InputError
from kcolor.model.problem import Problem

_MOST_FIXED = 2  # the edges among fixed vertices are lost to the search


class Group(NamedTuple):
    a: int
    b: int = 1

    @classmethod
    def parse(cls, value: object) -> "Group":
        """The group that 7 or "5x5" stands for."""
        factors = re.fullmatch(r"([1-9][0-9]?)(?:[xX×]([1-9][0-9]?))?", str(value))
        if not factors or (group := cls(int(factors[1]), int(factors[2] or 1))).order > MAX_HOST_N:
            raise InputError(
                f"solver.group must be an order from 1 to {MAX_HOST_N} or a product like 5x5, got {value!r}"
            )
        return group

    @property
    def order(self) -> int:
        return self.a * self.b

    def plus(self, s: int, t: int, sign: int = 1) -> int:
        """The sum of two elements. They are numbered from 0, with the factor a as the lower digit."""
        return (s + sign * t) % self.a + (s // self.a + sign * (t // self.a)) % self.b * self.a

    def move(self, s: int, vertex: int, n: int) -> int:
        place = vertex % self.order
        return vertex if vertex >= n - n % self.order else vertex - place + self.plus(place, s)

    def suits(self, n: int, problem: Problem) -> bool:
        """Whether it maps the host onto itself."""
        edges = set(map(frozenset, problem.host.edges)) if problem.host else set()
        generators = 1 % self.order, self.a % self.order
        return self.order <= n and all(
            {self.move(s, v, n) for v in edge} in edges for s in generators for edge in edges
        )


TRIVIAL = Group(1)


def groups_for(n: int, problem: Problem) -> list[Group]:
    """Every group worth trying, largest first. Each is written with b dividing a, so none is listed twice."""
    every = (Group(a, b) for a in range(2, n + 1) for b in range(1, n // a + 1) if a % b == 0)
    fitting = (
        group for group in every if n % group.order <= _MOST_FIXED and group.order % 4 and group.suits(n, problem)
    )
    return sorted(fitting, key=lambda group: -group.order)
