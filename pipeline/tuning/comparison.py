"""Two settings compared on the same fresh seeds."""

from dataclasses import dataclass
from math import sqrt
from statistics import mean, stdev

from .stored_study import Outcome


@dataclass(frozen=True)
class Comparison:
    """The mean paired difference in score, its 95% t interval, and Wilcoxon's two-sided signed-rank p."""

    pairs: int
    gain: float
    low: float
    high: float
    p_value: float
    k_gain: float

    @property
    def verdict(self) -> str:
        """A gain or a loss only where the interval and the test agree on it."""
        if self.p_value < 0.05 and (self.low > 0 or self.high < 0):
            return "gain" if self.gain > 0 else "loss"
        return "no gain shown"

    def __str__(self) -> str:
        return f"{self.verdict}: {self.gain:+.2f} [{self.low:+.2f}, {self.high:+.2f}], p={self.p_value:.2g}"


def compare(candidate: list[Outcome], baseline: list[Outcome]) -> Comparison | None:
    """None with fewer than two shared seeds."""
    by_seed = {outcome.seed: outcome for outcome in baseline}
    pairs = [(outcome, by_seed[outcome.seed]) for outcome in candidate if outcome.seed in by_seed]
    if len(pairs) < 2:
        return None
    from scipy import stats

    differences = [ours.score - theirs.score for ours, theirs in pairs]
    gain = mean(differences)
    margin = float(stats.t.ppf(0.975, len(pairs) - 1)) * stdev(differences) / sqrt(len(pairs))
    p_value = float(stats.wilcoxon(differences).pvalue) if any(differences) else 1.0
    return Comparison(len(pairs), gain, gain - margin, gain + margin, p_value, mean(a.k - b.k for a, b in pairs))
