"""A row of the table of record."""

from dataclasses import dataclass

from kcolor.api.known import KnownBounds
from kcolor.bounds.literature import best_of_others
from kcolor.model.coloring import Coloring

from ..evidence import log_name
from .proofs import proof_link


@dataclass(frozen=True)
class RecordRow:
    bounds: KnownBounds
    coloring: Coloring

    @property
    def proof(self) -> str:
        """The link to the proof of the upper bound, or to its citation."""
        return proof_link(self.bounds.upper)

    @property
    def log(self) -> str | None:
        """The link to the proof log, if the upper bound rests on one."""
        return log_name(self.bounds.n) if self.bounds.problem.is_default else None

    @property
    def upper_is_ours(self) -> bool:
        """Whether the upper bound is kcolor's own, and so not peer-reviewed."""
        return not self.bounds.upper.published

    @property
    def others_best(self) -> int | None:
        """The largest k that the figures of others state or imply, if any of them is for this n."""
        return best_of_others(self.bounds.n, self.bounds.problem)

    @property
    def lead(self) -> int:
        """How far the certificate is above `others_best`; 0 where there is nothing to compare with."""
        return self.coloring.k - (self.others_best or self.coloring.k)
