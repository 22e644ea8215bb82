"""Which points of a run's curves are logged."""

from functools import cache

from kcolor.search.loggable import loggable
from kcolor.search.values import Budget, Progress

from ..store.outbox import Entry
from ..tracking import names

_POINTS = 60
# A point takes 260 bytes of MLflow's database, so the many runs of an experiment keep only one mark in so many.
_COARSE_K, _COARSE_OTHERS = 2, 6
_OUR_METRICS = "k_curve", "k_verified", "score", names.TRIAL_MEAN_SCORE, *names.RESULT_TOTALS
_EVENT_PREFIX = "diagnostics.k"  # these describe one improvement, and are no curve


class Thinning:
    """Chooses the points of a curve as they come: evenly over the budget, and more densely at the start."""

    def __init__(self, every: int = 1) -> None:
        self._points, self._growth = _POINTS // every, 2**every
        self._next_share, self._next_steps = 0.0, 0

    def keeps(self, steps: int, share: float) -> bool:
        if share < self._next_share and steps < self._next_steps:
            return False
        self._next_share = (int(share * self._points) + 1) / self._points
        self._next_steps = self._growth * steps + 1
        return True


@cache
def marks_of(steps: int | None, every: int = 1) -> tuple[int, ...]:
    """The steps at which every run of this budget logs a curve: evenly spread, and halving towards the start."""
    if steps is None:
        return ()
    even = [steps * index // _POINTS for index in range(_POINTS + 1)]
    early = [even[1] // 2**halvings for halvings in range(1, 9)]
    return tuple(sorted(set(sorted([*even, *early], reverse=True)[::every])))


class Curves:
    """Logs a run's reports to its entry, which the caller flushes.

    With a step budget, the curves have a point at each mark, so that MLflow can average runs. With seconds alone, steps
    differ from run to run, and the points are spread over the time. `k_verified` also has one at each improvement.
    """

    def __init__(self, entry: Entry, budget: Budget, least_k: int = 0, is_coarse: bool = False) -> None:
        self._entry, self._budget, self._least_k = entry, budget, least_k
        every_k, every_other = (_COARSE_K, _COARSE_OTHERS) if is_coarse else (1, 1)
        self.marks = marks_of(budget.steps, every_other)  # each needs a report. Improvements tell k at the others
        self._marks_to_come = list(reversed(marks_of(budget.steps, every_k)))
        self._thinning = Thinning(every_other)
        self._last: Progress | None = None
        self._logged_steps = -1
        self.points: list[tuple[int, dict[str, float]]] = []  # with the improvements, for a figure

    def add(self, progress: Progress) -> None:
        while self._marks_to_come and self._marks_to_come[-1] < progress.steps:
            mark = self._marks_to_come.pop()
            if self._last:  # else the run resumed beyond this mark
                self._log(mark, self._last, only_k=mark not in self.marks)
        self._last = progress
        if not self._budget.steps and self._thinning.keeps(progress.steps, self._budget.spent(0, progress.seconds)):
            self._log(progress.steps, progress)
        if progress.improved and progress.k >= self._least_k:
            metrics = loggable(progress.metrics, _OUR_METRICS)
            events = {key: value for key, value in metrics.items() if key.startswith(_EVENT_PREFIX)}
            self._entry.log(progress.steps, {"k_verified": progress.k, **events}, flush=False)
            self.points.append((progress.steps, dict(metrics)))

    def finish(self, interrupted: bool) -> None:
        """Log the last points. Unless it was interrupted, a run keeps its last values up to the end of its budget."""
        last = self._last
        assert last is not None
        if interrupted or not self._marks_to_come:
            if last.steps != self._logged_steps:
                self._log(last.steps, last)
        else:
            for mark in reversed(self._marks_to_come):
                self._log(mark, last, only_k=mark not in self.marks)
        self._entry.log(last.steps, {"k_verified": last.k}, flush=False)

    def _log(self, step: int, progress: Progress, only_k: bool = False) -> None:
        k_curve = {"k_curve": progress.k} if progress.k >= self._least_k else {}
        if only_k:
            self._entry.log(step, k_curve, flush=False)
            return
        metrics = loggable(progress.metrics, _OUR_METRICS)
        values = {key: value for key, value in metrics.items() if not key.startswith(_EVENT_PREFIX)}
        self._entry.log(step, values | k_curve, flush=False)
        self._logged_steps = step
        self.points.append((step, values))
