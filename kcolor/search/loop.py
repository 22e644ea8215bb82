"""The one loop that drives a search. Between chunks of steps it verifies, reports, saves and checks the budget."""

import sys
import time
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from kcolor.model.coloring import Coloring
from kcolor.model.completion import plainest
from kcolor.model.resize import resize
from kcolor.model.verify import verify
from kcolor.search.checkpoint import Checkpoint, Tally
from kcolor.search.fingerprint import fingerprint
from kcolor.search.own_code import import_own
from kcolor.search.protocols import own_code_of, settings_of, solver_name
from kcolor.search.running import RunningSearch
from kcolor.search.values import Progress, Reason, Result, RunSpec, Schedule

_CHUNK_SECONDS = 0.05  # how long Ctrl-C may go unnoticed
_LEAST_CHUNKS = 100  # so that short runs have curves too


@dataclass(frozen=True, kw_only=True)
class Observer:
    """How a caller follows a search. Nothing here changes the search's course.

    progress: called after every chunk.
    interrupted: asked after every chunk; True ends the run.
    checkpoint: the run goes on from it if it holds a state, and saves its own state there.
    marks: rising step counts. For each there is a report from the last whole move that does not pass it.
    least_k: colourings with fewer colours are neither built nor verified, and so never reported.
    stops_clock: the time that `progress` takes is not counted among the run's seconds.
    diagnostics: a solver that has diagnostics adds them to the metrics of each report.
    """

    progress: Callable[[Progress], object] | None = None
    interrupted: Callable[[], bool] = lambda: False
    checkpoint: Checkpoint | None = None
    marks: Sequence[int] = ()
    least_k: int = 0
    stops_clock: bool = False
    diagnostics: bool = False


def drive(spec: RunSpec, upper: int, observer: Observer) -> Result:
    """Run a search until its budget is spent or it has `upper` colours."""
    return _Loop(spec, upper, observer).finish()


class _Loop:
    def __init__(self, spec: RunSpec, upper: int, observer: Observer) -> None:
        self._n, self._seed, self._solver, self._budget = int(spec.n), int(spec.seed), spec.solver, spec.budget
        self._spec, self._upper, self._observer = spec, upper, observer
        self._settings = settings_of(spec.solver)
        start = spec.start and spec.start.for_index(spec.problem.index)
        floor = resize(start, self._n) if start else plainest(self._n, spec.problem)
        if not verify(floor):
            raise RuntimeError(f"the verifier refuses the colouring that the run at n={self._n} would start from")
        planned = spec.planned_steps or spec.budget.steps
        self._tally = Tally(floor, start_k=spec.start.k if spec.start else None, planned_steps=planned and int(planned))
        self._search = self._begin(floor if spec.start else None)
        self._own_code = self._fingerprint() if observer.checkpoint else ""
        # What the run had spent before a resume that had to begin the search again.
        self._earlier_steps = 0
        self._earlier_evaluations: int | None = 0
        if observer.checkpoint:
            self._resume(observer.checkpoint)
        self._clock = Clock(self._tally.seconds)

    def _begin(self, start: Coloring | None) -> RunningSearch:
        return RunningSearch(replace(self._spec, start=start), self._observer.diagnostics)

    def _fingerprint(self) -> str:
        own = [import_own(each) if isinstance(each, str) else each for each in own_code_of(self._solver)]
        return fingerprint(*own, self._search.kind)

    def _resume(self, checkpoint: Checkpoint) -> None:
        """Go on from a checkpoint.

        If there are no saved arrays, or other code made them, the search begins again from the saved colouring.
        """
        saved = checkpoint.tally()
        if saved is None or saved.best.n != self._n or saved.best.problem not in self._spec.problem.parts():
            return
        if not checkpoint.restore(self._search.raw, self._own_code):
            self._search = self._begin(saved.best)
            saved.start_k = saved.best.k
        saved.start_k = saved.start_k or self._tally.start_k
        saved.planned_steps = saved.planned_steps or self._tally.planned_steps
        self._earlier_steps = saved.steps - self._search.steps
        if saved.evaluations is None:  # the release that saved it did not count them, so the total is unknown
            self._earlier_evaluations = None
        else:
            self._earlier_evaluations = saved.evaluations - (self._search.evaluations or 0)
        self._tally = saved

    def finish(self) -> Result:
        observer, checkpoint = self._observer, self._observer.checkpoint
        chunk, is_first = self._search.stride, True
        while True:
            improved = self._update_tally() or is_first
            if improved:
                self._tally.best = self._stamped()
            if observer.progress:
                with self._clock.stopped() if observer.stops_clock else self._clock.without_compiling():
                    observer.progress(self._progress(improved))
            reason = self._limit_reached()
            if reason is None and observer.interrupted():
                reason = "interrupt"
            if checkpoint and (reason == "interrupt" or checkpoint.is_due()):
                checkpoint.save(self._search.raw, self._tally, self._own_code)
            if reason:
                return self._result(reason)
            chunk, is_first = self._advance(chunk), False

    def _update_tally(self) -> bool:
        """Note where the search stands. True if it has a better colouring."""
        search, now = self._search, self._tally
        with self._clock.without_compiling():
            steps, evaluations = search.steps, search.evaluations
        now.steps, now.seconds = self._earlier_steps + steps, self._clock.seconds()
        if evaluations is not None and self._earlier_evaluations is not None:
            now.evaluations = self._earlier_evaluations + evaluations
        with self._clock.without_compiling():
            better = search.better_than(max(now.best.k, self._observer.least_k - 1))
        if better:
            now.best, now.found_at_steps, now.found_at_seconds = better, now.steps, now.seconds
        return better is not None

    def _advance(self, chunk: int) -> int:
        """Run one chunk, or less to stop at a mark, and return the size of the next."""
        search = self._search
        steps_before, seconds_before = search.steps, self._clock.seconds()
        schedule = Schedule(
            planned_steps=self._tally.planned_steps,
            other_steps=self._earlier_steps,
            share_of_seconds=self._budget.spent(0, seconds_before),
        )
        search.set_schedule(schedule)
        with self._clock.without_compiling():
            search.advance(steps_before + min(chunk, self._steps_to_next_report()))
        rate = (search.steps - steps_before) / max(self._clock.seconds() - seconds_before, 1e-7)
        seconds = min(_CHUNK_SECONDS, (self._budget.seconds or inf) / _LEAST_CHUNKS)
        return max(search.stride, min(4 * chunk, int(rate * seconds)))

    def _steps_to_next_report(self) -> int:
        marks, limit, done, stride = self._observer.marks, self._budget.steps, self._tally.steps, self._search.stride
        ahead = bisect_left(marks, done + stride)
        if ahead < len(marks):
            return marks[ahead] - done
        if limit is None:
            return sys.maxsize
        return min(max(stride, limit // _LEAST_CHUNKS), limit - done)

    def _limit_reached(self) -> Reason | None:
        now, budget = self._tally, self._budget
        k = now.best.k
        if budget.target is not None and k >= budget.target:
            return "target"
        if k >= self._upper:
            return "upper_bound"
        if budget.steps is not None and now.steps + self._search.stride > budget.steps:
            return "steps"
        if budget.seconds is not None and now.seconds >= budget.seconds:
            return "seconds"
        return None

    def _stamped(self) -> Coloring:
        now = self._tally
        provenance: dict[str, Any] = {
            "solver": solver_name(self._solver),
            "seed": self._seed,
            "steps": now.steps,
            "seconds": round(now.seconds, 4),
            "found_at_steps": now.found_at_steps,
            "settings": self._settings,
        }
        if now.start_k is not None:
            provenance["start_k"] = now.start_k
        if self._search.reads_progress:
            provenance["planned_steps"] = now.planned_steps
        host = self._spec.problem.host
        return replace(
            now.best, provenance=provenance, vertex_names=(host and host.vertex_names) or now.best.vertex_names
        )

    def _progress(self, improved: bool) -> Progress:
        now = self._tally
        return Progress(
            coloring=now.best,
            k=now.best.k,
            improved=improved,
            steps=now.steps,
            seconds=now.seconds,
            metrics=self._search.metrics(now.best.k),
        )

    def _result(self, reason: Reason) -> Result:
        now = self._tally
        return Result(
            coloring=self._stamped(),
            steps=now.steps,
            seconds=now.seconds,
            found_at_steps=now.found_at_steps,
            found_at_seconds=now.found_at_seconds,
            stopped_by=reason,
            evaluations=now.evaluations,
        )


class Clock:
    """Counts wall seconds from `already`, apart from those that it is told to leave out."""

    def __init__(self, already: float) -> None:
        self._zero = time.perf_counter() - already

    def seconds(self) -> float:
        return time.perf_counter() - self._zero

    @contextmanager
    def stopped(self) -> Iterator[None]:
        before = self.seconds()
        yield
        self._zero = time.perf_counter() - before

    @contextmanager
    def without_compiling(self) -> Iterator[None]:
        """Leave out the time in which numba compiles, as it does when a user's kernel is first called."""
        if "numba" not in sys.modules:
            yield
            return

        from numba.core.event import install_timer

        with install_timer("numba:compiler_lock", self._leave_out):
            yield

    def _leave_out(self, seconds: float) -> None:
        self._zero += seconds
