"""What all solvers share: the budget, progress reports, the result, and the loop that drives a search."""

import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from math import comb, inf
from typing import Any, Literal

from kcolor.bounds.upper import upper_bound
from kcolor.checkpoint import Checkpoint, Standing
from kcolor.checks import MAX_SEARCH_N, InputError, check_int, check_real
from kcolor.coloring import Coloring
from kcolor.resize import resize
from kcolor.solver import Search, Solver, solver_class
from kcolor.verify import verify

DEFAULT_SECONDS = 10.0
_CHUNK_SECONDS = 0.05  # how long Ctrl-C may go unnoticed
_LEAST_CHUNKS = 100  # so that short runs have curves too

Reason = Literal["seconds", "steps", "target", "upper_bound", "interrupt"]


@dataclass(frozen=True, kw_only=True)
class Budget:
    """When a run ends: at the first limit reached. Without seconds or steps it has 10 seconds."""

    seconds: float | None = None
    steps: int | None = None
    target: int | None = None

    def __post_init__(self) -> None:
        if self.seconds is None and self.steps is None:
            object.__setattr__(self, "seconds", DEFAULT_SECONDS)
        if self.seconds is not None:
            check_real("budget.seconds", self.seconds, 0, above=True)
        if self.steps is not None:
            check_int("budget.steps", self.steps, 1)
        if self.target is not None:
            check_int("budget.target", self.target, 1)

    def spent(self, steps: int, seconds: float) -> float:
        """The share of the budget that so many steps and seconds use up, from 0 to 1."""
        return min(1.0, max(steps / (self.steps or inf), seconds / (self.seconds or inf)))


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A run so far. `coloring` is the best one, verified; `improved` says that it is new in this report."""

    coloring: Coloring
    k: int
    improved: bool
    steps: int
    seconds: float
    metrics: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class Result:
    """A run's best colouring, verified; what the whole run took; and when that colouring was found."""

    coloring: Coloring
    steps: int
    seconds: float
    found_at_steps: int
    found_at_seconds: float
    stopped_by: Reason

    @property
    def k(self) -> int:
        return self.coloring.k


def solve(
    n: int,
    solver: Solver | str = "rank_ga",
    *,
    seed: int = 0,
    budget: Budget | None = None,
    start: Coloring | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Search for a connected and complete colouring of K_n with many colours.

    `solver` is a solver's name or its settings, such as `RankGA(population=8)`. `start` is a valid colouring of K_n,
    K_(n−1) or K_(n+1) to begin from. The same seed and `budget.steps` give the same colouring. Ctrl-C ends the run,
    and the result is the best colouring so far.
    """
    chosen = solver_class(solver)() if isinstance(solver, str) else solver
    run = Run(n, chosen, seed, budget or Budget(), start)
    with _noticing_ctrl_c() as interrupted:
        return run.finish(progress, interrupted.is_set)


def check_run(n: int, solver: Solver, seed: int, budget: Budget, start: Coloring | None) -> None:
    """Raise `InputError` for a run that cannot start."""
    check_int("n", n, 2, MAX_SEARCH_N)
    check_int("seed", seed, 0)
    solver.check(n)
    upper = upper_bound(n)
    if budget.target is not None and budget.target > upper.value:
        raise InputError(
            f"budget.target must be from 1 to {upper.value} at n={n}, got {budget.target}: "
            f"no colouring has more colours ({upper.source})"
        )
    if start is not None and abs(start.n - n) > 1:
        raise InputError(f"start must be a colouring of n={n - 1}, {n} or {n + 1}, got one of n={start.n}")
    if start is not None and not verify(start):
        raise InputError("start must be a valid colouring; `kcolor verify` names its faults")


class Run:
    """Drives one search in chunks. Between chunks it verifies, reports, saves and checks the budget."""

    def __init__(self, n: int, solver: Solver, seed: int, budget: Budget, start: Coloring | None) -> None:
        check_run(n, solver, seed, budget, start)
        self._n, self._solver, self._seed, self._budget = int(n), solver, int(seed), budget
        self._upper = upper_bound(n).value
        self._start_k = start.k if start else None
        floor = resize(start, n) if start else Coloring(n, (0,) * comb(n, 2))
        self._standing = Standing(self._accept(floor, floor.k))
        self._search: Search = solver.begin(self._n, self._seed, start)
        self._earlier_steps = 0  # those taken before a resume that had to begin the search again

    def resume(self, checkpoint: Checkpoint) -> None:
        """Go on from a checkpoint, if there is one. If its arrays are another version's, go on from its colouring."""
        standing = checkpoint.standing()
        if standing is None:
            return
        self._accept(standing.best, standing.best.k)
        if not checkpoint.restore(self._search):
            self._search = self._solver.begin(self._n, self._seed, standing.best)
        self._earlier_steps = standing.steps - self._search.steps
        self._standing = standing

    def finish(
        self,
        progress: Callable[[Progress], object] | None,
        interrupted: Callable[[], bool],
        checkpoint: Checkpoint | None = None,
    ) -> Result:
        search, now = self._search, self._standing
        began = time.perf_counter() - now.seconds
        chunk, improved = search.stride, True
        while True:
            now.steps, now.seconds = self._earlier_steps + search.steps, time.perf_counter() - began
            if search.best_k > now.best.k:
                now.best, improved = self._accept(search.best(), search.best_k), True
                now.found_at_steps, now.found_at_seconds = now.steps, now.seconds
            if improved:
                now.best = self._stamped()
            if progress:
                progress(self._progress(improved))
            reason = self._limit_reached() or ("interrupt" if interrupted() else None)
            if checkpoint and (reason == "interrupt" or checkpoint.is_due()):
                checkpoint.save(search, now)
            if reason:
                return self._result(reason)
            chunk, improved = self._advance(chunk), False

    def _advance(self, chunk: int) -> int:
        """Run one chunk and return the size of the next."""
        search, budget = self._search, self._budget
        if budget.steps is not None:
            chunk = min(chunk, max(search.stride, budget.steps // _LEAST_CHUNKS), budget.steps - self._standing.steps)
        before, began = search.steps, time.perf_counter()
        search.advance(before + chunk)
        rate = (search.steps - before) / max(time.perf_counter() - began, 1e-7)
        seconds = min(_CHUNK_SECONDS, (budget.seconds or inf) / _LEAST_CHUNKS)
        return max(search.stride, min(4 * chunk, int(rate * seconds)))

    def _limit_reached(self) -> Reason | None:
        now, budget = self._standing, self._budget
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

    def _accept(self, coloring: Coloring, k: int) -> Coloring:
        verdict = verify(coloring)
        if not verdict or (verdict.n, verdict.k) != (self._n, k):
            raise RuntimeError(f"{self._solver.name} claimed k={k} at n={self._n}, but the verifier says {verdict}")
        return coloring

    def _stamped(self) -> Coloring:
        now = self._standing
        provenance: dict[str, Any] = {
            "solver": self._solver.name,
            "seed": self._seed,
            "steps": now.steps,
            "seconds": round(now.seconds, 4),
            "found_at_steps": now.found_at_steps,
            "settings": asdict(self._solver),  # type: ignore[call-overload]
        }
        if self._start_k is not None:
            provenance["start_k"] = self._start_k
        return replace(now.best, provenance=provenance)

    def _progress(self, improved: bool) -> Progress:
        now = self._standing
        return Progress(
            coloring=now.best,
            k=now.best.k,
            improved=improved,
            steps=now.steps,
            seconds=now.seconds,
            metrics=self._search.metrics(),
        )

    def _result(self, reason: Reason) -> Result:
        now = self._standing
        return Result(
            coloring=self._stamped(),
            steps=now.steps,
            seconds=now.seconds,
            found_at_steps=now.found_at_steps,
            found_at_seconds=now.found_at_seconds,
            stopped_by=reason,
        )


@contextmanager
def _noticing_ctrl_c() -> Iterator[threading.Event]:
    """Turn Ctrl-C into a flag, so that it never lands in the middle of a chunk."""
    pressed = threading.Event()
    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if ours:
        signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield pressed
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
