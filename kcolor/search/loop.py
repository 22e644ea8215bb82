"""The one loop that drives a search. Between chunks of steps it verifies, reports, saves and checks the budget."""

import time
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from kcolor.model.coloring import Coloring
from kcolor.model.completion import plainest
from kcolor.model.resize import resize
from kcolor.model.verify import verify
from kcolor.search.checkpoint import Checkpoint, Tally
from kcolor.search.own_code import fingerprint, import_own
from kcolor.search.protocols import own_code_of, settings_of, solver_name
from kcolor.search.running import RunningSearch
from kcolor.search.values import Progress, Reason, Result, RunSpec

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
        start = spec.start and spec.start.for_index(spec.problem.index)
        floor = resize(start, self._n) if start else plainest(self._n, spec.problem)
        if not verify(floor):
            raise RuntimeError(f"the verifier refuses the colouring that the run at n={self._n} would start from")
        self._tally = Tally(floor, start_k=spec.start.k if spec.start else None)
        self._search = self._begin(floor if spec.start else None)
        own = [*own_code_of(self._solver), self._search.kind] if observer.checkpoint else []
        self._own_code = fingerprint(*(import_own(each) if isinstance(each, str) else each for each in own))
        self._earlier_steps = 0  # those taken before a resume that had to begin the search again
        saved = observer.checkpoint.tally() if observer.checkpoint else None
        if observer.checkpoint and saved and saved.best.n == self._n and saved.best.problem in spec.problem.parts():
            self._resume(observer.checkpoint, saved)

    def _begin(self, start: Coloring | None) -> RunningSearch:
        return RunningSearch(replace(self._spec, start=start), self._observer.diagnostics)

    def _resume(self, checkpoint: Checkpoint, saved: Tally) -> None:
        """If there are no saved arrays, or other code made them, the search begins again from the saved colouring."""
        if not checkpoint.restore(self._search.raw, self._own_code):
            self._search, saved.start_k = self._begin(saved.best), saved.best.k
        saved.start_k = saved.start_k or self._tally.start_k
        self._earlier_steps = saved.steps - self._search.steps
        self._tally = saved

    def finish(self) -> Result:
        search, now, observer = self._search, self._tally, self._observer
        began = time.perf_counter() - now.seconds
        chunk, improved = search.stride, True
        while True:
            now.steps, now.seconds = self._earlier_steps + search.steps, time.perf_counter() - began
            if better := search.better_than(max(now.best.k, observer.least_k - 1)):
                now.best, improved = better, True
                now.found_at_steps, now.found_at_seconds = now.steps, now.seconds
            if improved:
                now.best = self._stamped()
            if observer.progress:
                paused = time.perf_counter()
                observer.progress(self._progress(improved))
                began += (time.perf_counter() - paused) * observer.stops_clock
            reason = self._limit_reached() or ("interrupt" if observer.interrupted() else None)
            if observer.checkpoint and (reason == "interrupt" or observer.checkpoint.is_due()):
                observer.checkpoint.save(search.raw, now, self._own_code)
            if reason:
                return self._result(reason)
            chunk, improved = self._advance(chunk), False

    def _advance(self, chunk: int) -> int:
        """Run one chunk, or less to stop at a mark, and return the size of the next."""
        search, budget, marks, done = self._search, self._budget, self._observer.marks, self._tally.steps
        steps = chunk
        if (ahead := bisect_left(marks, done + search.stride)) < len(marks):
            steps = min(steps, marks[ahead] - done)
        elif budget.steps is not None:
            steps = min(steps, max(search.stride, budget.steps // _LEAST_CHUNKS), budget.steps - done)
        before, began = search.steps, time.perf_counter()
        search.advance(before + steps)
        rate = (search.steps - before) / max(time.perf_counter() - began, 1e-7)
        seconds = min(_CHUNK_SECONDS, (budget.seconds or inf) / _LEAST_CHUNKS)
        return max(search.stride, min(4 * chunk, int(rate * seconds)))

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
            "settings": settings_of(self._solver),
        }
        if now.start_k is not None:
            provenance["start_k"] = now.start_k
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
        )
