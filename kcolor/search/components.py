"""ψ_c of a disconnected host is the largest of its components', so a search for each takes turns with the others."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any

from kcolor.bounds.counting import host_bound
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Problem
from kcolor.search.values import Schedule

_TURN_STEPS = 10_000


def parts_to_search(problem: Problem) -> list[Problem]:
    """The parts of a problem, most promising first, without those that cannot match a star of another."""
    parts = problem.parts()
    if len(parts) == 1 or not problem.host:
        return parts
    star = max(Counter(vertex for edge in problem.host.edges for vertex in edge).values())
    bounds = {part: host_bound(part.host, connected=True) for part in parts if part.host}
    return sorted((part for part in parts if bounds[part] >= star), key=lambda part: -bounds[part])


class TakingTurns:
    """Several searches of one solver as one search. The steps taken so far decide whose turn it is."""

    def __init__(self, searches: list[Any]) -> None:
        self._searches, self.kind = searches, type(searches[0])
        self.stride: int = getattr(searches[0], "stride", 1)
        if all(hasattr(search, "state") for search in searches):
            self.state = tuple(search.state for search in searches)

    @property
    def steps(self) -> int:
        return sum(int(search.steps) for search in self._searches)

    @property
    def evaluations(self) -> int | None:
        counts: list[Any] = [getattr(search, "evaluations", None) for search in self._searches]
        return sum(counts) if all(isinstance(count, Integral) for count in counts) else None

    def set_schedule(self, schedule: Schedule) -> None:
        """Pass it on. Only one search moves in a call of `advance`, so the others' steps hold until the next."""
        spent = schedule.other_steps + self.steps
        for search in self._searches:
            if hasattr(search, "set_schedule"):
                search.set_schedule(replace(schedule, other_steps=spent - search.steps))

    def advance(self, until: int) -> None:
        turn_steps = max(1, _TURN_STEPS // self.stride) * self.stride
        turn, spent = divmod(self.steps, turn_steps)
        search = self._searches[turn % len(self._searches)]
        search.advance(search.steps + min(until - self.steps, turn_steps - spent))

    def best(self) -> Coloring | None:
        found: Coloring | None = self._leader().best() if self._k(self._leader()) else None
        return found

    def metrics(self) -> Mapping[str, float]:
        own: Mapping[str, float] = getattr(self._leader(), "metrics", dict)()
        return own

    def enable_diagnostics(self) -> None:
        for search in self._searches:
            if hasattr(search, "enable_diagnostics"):
                search.enable_diagnostics()

    def _leader(self) -> Any:
        return max(self._searches, key=self._k)

    @staticmethod
    def _k(search: Any) -> int:
        return int(search.best_k) if hasattr(search, "best_k") else getattr(search.best(), "k", 0)
