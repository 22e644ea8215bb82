"""What `prove` asks of an exhaustive search."""

from collections.abc import Sequence
from typing import Protocol

from kcolor.model.coloring import Edge

MAX_PROOF_N = 16  # both methods list all 2^n vertex sets

Trees = list[list[Edge]]


class Method(Protocol):
    """A search for k pairwise meeting, edge-disjoint trees in K_n. If it finishes without trees, there are none."""

    steps: int
    finished: bool
    trees: Trees | None

    def advance(self, steps: int) -> None:
        """Take so many more steps, or fewer if the search finishes."""

    def path(self) -> Sequence[int]:
        """For each node from the root to the current one, how many of its children have been refuted."""
