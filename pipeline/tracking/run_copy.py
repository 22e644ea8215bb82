"""A run of MLflow's in plain values, as an export holds it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from . import names

_METRICS_OF_K = "k_verified", "k_curve", "k_best"
_TAGS_OF_ORIGIN = names.COMMAND, names.COMMIT, names.version("")


@dataclass(frozen=True, kw_only=True)
class RunCopy:
    """All that MLflow's database holds of a run. Times are in milliseconds."""

    id: str
    name: str
    status: str
    began: int
    ended: int | None
    params: Mapping[str, str]
    tags: Mapping[str, str]
    metrics: Sequence[tuple[str, float, int, int]]  # each point's key, value, time and step

    @property
    def claimed_k(self) -> float:
        """The most colours that it says it found, if it is finished; or else 0."""
        claims = [value for key, value, _, _ in self.metrics if key in _METRICS_OF_K]
        return max(claims, default=0) if self.status == "FINISHED" else 0

    @property
    def origin(self) -> dict[str, str]:
        """The tags that say which command and which versions made it."""
        return {key: value for key, value in self.tags.items() if key.startswith(_TAGS_OF_ORIGIN)}
