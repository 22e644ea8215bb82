"""Which points of a run's curves are logged."""

from dataclasses import replace
from functools import cache

from kcolor.search.loggable import loggable
from kcolor.search.values import Budget, Progress

from ..store.outbox import Entry
from ..tracking import names

_POINTS = 60
_OUR_METRICS = "k_curve", "k_verified", "score", names.TRIAL_MEAN_SCORE, *names.RESULT_TOTALS
_EVENT_PREFIX = "diagnostics.k"  # these describe one improvement, and are no curve


class Thinning:
    """Chooses the points of a curve as they come: evenly over the budget, and more densely at the start."""

    def __init__(self) -> None:
        self._next_share, self._next_steps = 0.0, 0

    def keeps(self, steps: int, share: float) -> bool:
        if share < self._next_share and steps < self._next_steps:
            return False
        self._next_share = (int(share * _POINTS) + 1) / _POINTS
        self._next_steps = 2 * steps + 1
        return True


@cache
def marks_of(steps: int | None) -> tuple[int, ...]:
    """The steps at which every run of this budget logs its curves: evenly spread, and halving towards the start."""
    if steps is None:
        return ()
    even = [steps * index // _POINTS for index in range(_POINTS + 1)]
    early = [even[1] // 2**halvings for halvings in range(1, 9)]
    return tuple(sorted({*even, *early}))


class Curves:
    """Logs a run's reports.

    With a step budget, the curves have a point at each mark, so that MLflow can average runs. With seconds alone, steps
    differ from run to run, and the points are spread over the time. `k_verified` also has one at each improvement.
    """

    def __init__(self, entry: Entry, budget: Budget, least_k: int = 0) -> None:
        self._entry, self._budget, self._least_k = entry, budget, least_k
        self._marks = list(reversed(marks_of(budget.steps)))  # those still to come
        self._thinning = Thinning()
        self._last: Progress | None = None
        self._logged_steps = -1
        self.points: list[tuple[int, dict[str, float]]] = []  # with the improvements, for a figure

    def add(self, progress: Progress) -> None:
        progress = replace(progress, metrics=loggable(progress.metrics, _OUR_METRICS))
        while self._marks and self._marks[-1] < progress.steps:
            mark = self._marks.pop()
            if self._last:  # else the run resumed beyond this mark
                self._log(mark, self._last)
        self._last = progress
        if not self._budget.steps and self._thinning.keeps(progress.steps, self._budget.spent(0, progress.seconds)):
            self._log(progress.steps, progress)
        if progress.improved and progress.k >= self._least_k:
            events = {key: value for key, value in progress.metrics.items() if key.startswith(_EVENT_PREFIX)}
            self._entry.log(progress.steps, {"k_verified": progress.k, **events})
            self.points.append((progress.steps, dict(progress.metrics)))

    def finish(self, interrupted: bool) -> None:
        """A run that ended early keeps its last values up to the end of its budget. An interrupted one does not."""
        last = self._last
        assert last is not None
        steps = [last.steps] if interrupted or not self._marks else self._marks[::-1]
        for mark in steps:
            if mark != self._logged_steps:
                self._log(mark, last)
        self._entry.log(last.steps, {"k_verified": last.k})

    def _log(self, step: int, progress: Progress) -> None:
        values = {key: value for key, value in progress.metrics.items() if not key.startswith(_EVENT_PREFIX)}
        k_curve = {"k_curve": progress.k} if progress.k >= self._least_k else {}
        self._entry.log(step, values | k_curve)
        self._logged_steps = step
        self.points.append((step, values))
