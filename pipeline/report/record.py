"""A row of the table of record."""

from dataclasses import dataclass

from kcolor.catalog.known import KnownBounds
from kcolor.model.coloring import Coloring
from kcolor.proofs.refuted import REFUTED

from .evidence import log_name
from .proofs import PUBLISHED, proof_link


@dataclass(frozen=True)
class RecordRow:
    bounds: KnownBounds
    coloring: Coloring

    @property
    def proof(self) -> str:
        """The link to the proof of the upper bound, or to its citation."""
        return proof_link(self.bounds.upper.source)

    @property
    def log(self) -> str | None:
        """The link to the proof log, if the upper bound rests on one."""
        return log_name(self.bounds.n) if REFUTED.get(self.bounds.n) == self.bounds.upper.value + 1 else None

    @property
    def upper_is_ours(self) -> bool:
        """Whether the upper bound is kcolor's own, and so not peer-reviewed."""
        return self.proof != PUBLISHED

    @property
    def others_best(self) -> int | None:
        """The largest k of the paper's two tables and the public records, if any has this n."""
        return max(
            filter(None, (self.bounds.published_lower, self.bounds.paper_ga, self.bounds.public_record)), default=None
        )

    @property
    def lead(self) -> int:
        """How far the certificate is above `others_best`; 0 where there is nothing to compare with."""
        return self.coloring.k - (self.others_best or self.coloring.k)
