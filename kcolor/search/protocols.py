"""The two interfaces that a solver implements: its settings, and one search under those settings."""

from typing import Any, ClassVar, Protocol

from kcolor.model.coloring import Coloring


class Search(Protocol):
    """One run of a solver. Its course depends on the seed alone, never on how it is cut into calls of `advance`."""

    @property
    def state(self) -> tuple[Any, ...]:
        """All that changes during the run: a named tuple of arrays (or of such tuples) that keep their shapes.

        A checkpoint saves these arrays, and fills them in place to resume.
        """

    @property
    def stride(self) -> int:
        """The steps of one indivisible move."""

    @property
    def steps(self) -> int:
        """The steps taken so far."""

    @property
    def best_k(self) -> int:
        """The most colours that the search claims to have reached; 0 before its first valid colouring."""

    def advance(self, until: int) -> None:
        """Make whole moves while `steps` stays at most `until`, and return early when `best_k` rises."""

    def best(self) -> Coloring:
        """The colouring with `best_k` colours."""

    def metrics(self) -> dict[str, float]:
        """The curves' current values: `fitness_best`, and any that are this solver's own."""


class Solver(Protocol):
    """A frozen dataclass of settings that checks itself. Its defaults are the baseline that tuning must beat."""

    name: ClassVar[str]

    def check(self, n: int) -> None:
        """Raise `InputError` unless n is in the solver's range and these settings suit it."""

    def begin(self, n: int, seed: int, start: Coloring | None) -> Search:
        """A new search, compiled and at step 0. `start` is a valid colouring of K_n, K_(n−1) or K_(n+1)."""
