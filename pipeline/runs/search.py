"""One search as one MLflow run: its params, its curves and its best colouring."""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from kcolor.catalog.solvers import run
from kcolor.formats import to_json
from kcolor.model.coloring import Coloring
from kcolor.render.thumbnail import thumbnail_png
from kcolor.search.checkpoint import Checkpoint
from kcolor.search.loop import Observer
from kcolor.search.protocols import Solver
from kcolor.search.values import Budget, Progress, Result
from kcolor.search.values import RunSpec as Spec

from ..config.tuned import solve_config
from ..config.values import flatten, solver_values
from ..tracking.outbox import Entry
from ..tracking.uploader import Uploader
from .versions import version_tags


@dataclass(frozen=True, kw_only=True)
class RunSpec:
    n: int
    solver: Solver
    seed: int
    budget: Budget
    start: Coloring | None = None
    start_path: Path | None = None


class Thinning:
    """Chooses the points of a curve as they come: evenly over the budget, and more densely at the start."""

    def __init__(self, points: int = 60) -> None:
        self._gap = 1 / points
        self._next_share, self._next_steps = 0.0, 0

    def keeps(self, steps: int, share: float) -> bool:
        if share < self._next_share and steps < self._next_steps:
            return False
        self._next_share, self._next_steps = (share // self._gap + 1) * self._gap, 2 * steps + 1
        return True


def as_params(values: Mapping[str, Any]) -> dict[str, str]:
    """Values under their config keys, and as a config spells them."""
    return {
        "solver" if key == "solver.name" else key: value if isinstance(value, str) else json.dumps(value)
        for key, value in flatten(values).items()
    }


def score(result: Result, budget: Budget) -> float:
    """k + ½(1 − t/T). Fitness depends on the weights being tuned; this does not."""
    return result.k + (1 - budget.spent(result.found_at_steps, result.found_at_seconds)) / 2


def run_search(
    uploader: Uploader,
    spec: RunSpec,
    name: str,
    tags: Mapping[str, str],
    interrupted: Callable[[], bool],
    watch: Callable[[Progress], None],
    checkpoint: Checkpoint | None = None,
) -> Result:
    about: dict[str, Any] = {"n": spec.n, "seed": spec.seed, "budget": asdict(spec.budget)}
    if spec.start_path:
        about["start"] = str(spec.start_path)
    params = as_params({**about, "solver": solver_values(spec.solver)})
    with uploader.run(name=name, params=params, tags={**tags, **version_tags()}) as entry:
        entry.put("config.yaml", solve_config("`kcolor solve FILE` repeats this run.", solver=spec.solver, **about))
        if spec.start:
            entry.put("start_coloring.json", to_json(spec.start))
        recorder = _Recorder(entry, spec.budget, watch)
        result = run(
            Spec(n=spec.n, solver=spec.solver, seed=spec.seed, budget=spec.budget, start=spec.start),
            Observer(progress=recorder, interrupted=interrupted, checkpoint=checkpoint),
        )
        recorder.finish(result)
    return result


class _Recorder:
    def __init__(self, entry: Entry, budget: Budget, watch: Callable[[Progress], None]) -> None:
        self._entry, self._budget, self._watch = entry, budget, watch
        self._thinning = Thinning()
        self._unlogged: dict[str, float] = {}

    def __call__(self, progress: Progress) -> None:
        self._watch(progress)
        metrics = self._unlogged = {**progress.metrics, "k_verified": float(progress.k)}
        if progress.improved:
            # The first second brings dozens of improvements, and none is worth a wait for the disk.
            self._entry.put("best_coloring.json", to_json(progress.coloring), durable=progress.seconds > 1)
        if self._thinning.keeps(progress.steps, self._budget.spent(progress.steps, progress.seconds)):
            self._entry.log(progress.steps, metrics)
            self._unlogged = {}
        elif progress.improved:
            self._entry.log(progress.steps, {key: metrics.pop(key) for key in ("k_verified", "fitness_best")})

    def finish(self, result: Result) -> None:
        totals = {
            "score": score(result, self._budget),
            "seconds": result.seconds,
            "found_at_steps": result.found_at_steps,
            "found_at_seconds": result.found_at_seconds,
        }
        self._entry.log(result.steps, self._unlogged | totals)
        self._entry.put("best_coloring.json", to_json(result.coloring), durable=True)
        self._entry.put("best_coloring.png", thumbnail_png(result.coloring))
        status = "KILLED" if result.stopped_by == "interrupt" else "FINISHED"
        self._entry.close(status, {"kcolor.stopped_by": result.stopped_by})
