"""One search as one MLflow run: its params, its curves and its best colouring."""

import json
import platform
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import cache
from importlib.metadata import distribution, version
from pathlib import Path
from typing import Any

import kcolor
from kcolor.api.solvers import run
from kcolor.io import to_json
from kcolor.render.thumbnail import thumbnail_png
from kcolor.search.loop import Observer
from kcolor.search.own_code import OwnCodeError
from kcolor.search.values import Budget, Progress, Result

from ..config.jobs import SearchJob
from ..config.own_code import CodeHashes, hashes_of
from ..config.problem import problem_keys
from ..config.tuned import solve_config
from ..config.values import flatten
from ..store.outbox import Entry, Outbox
from ..store.records import Improvement, RunRecord
from ..tracking import names
from .curves import Curves

_SAVE_SECONDS = 1.0


def as_params(values: Mapping[str, Any]) -> dict[str, str]:
    """Values under their config keys, and as a config spells them."""
    params = {key: value if isinstance(value, str) else json.dumps(value) for key, value in flatten(values).items()}
    if "solver.name" in params:
        params["solver"] = params.pop("solver.name")
    return params


def score(result: Result, budget: Budget) -> float:
    """The score k + ½(1 − t/T). Fitness depends on the weights being tuned; this does not."""
    return result.k + (1 - budget.spent(result.found_at_steps, result.found_at_seconds)) / 2


def record_of(result: Result, job: SearchJob, improvements: tuple[Improvement, ...] = ()) -> RunRecord:
    return RunRecord(
        seed=job.seed,
        k=result.k,
        score=score(result, job.budget),
        steps=result.steps,
        seconds=result.seconds,
        evaluations=result.evaluations,
        improvements=improvements,
    )


def run_search(outbox: Outbox, job: SearchJob, name: str, tags: Mapping[str, str], observer: Observer) -> Result:
    """Run the search and write it to the outbox. The observer's own `progress` is called too."""
    with recording(outbox, job, name, tags) as recorder:

        def report(progress: Progress) -> None:
            recorder.add(progress)
            if observer.progress:
                observer.progress(progress)

        marks = recorder.curves.marks
        logging = replace(observer, progress=report, stops_clock=True, diagnostics=job.diagnostics, marks=marks)
        result = run(job.spec(), logging)
        recorder.finish(result)
    return result


class Recorder:
    """Writes a search's reports and its result to its entry in the outbox.

    A single run saves each report at once. A run of an experiment is one of many, and is done again after a kill, so it
    has coarse curves and saves once a second.
    """

    def __init__(self, entry: Entry, job: SearchJob, least_k: int, is_one_of_many: bool) -> None:
        self._entry, self._job = entry, job
        self.curves = Curves(entry, job.budget, least_k, is_coarse=is_one_of_many and not job.diagnostics)
        self._pause = _SAVE_SECONDS if is_one_of_many else 0.0
        self._next_save = 0.0
        self._unsaved: Progress | None = None  # the last improvement

    def add(self, progress: Progress) -> None:
        self.curves.add(progress)
        if progress.improved:
            self._unsaved = progress
        if progress.seconds >= self._next_save:
            self._next_save = progress.seconds + self._pause
            self.save()

    def save(self) -> None:
        """Write the best colouring if it is new, and then the points that speak of it."""
        if best := self._unsaved:
            # The first second brings dozens of improvements, and none is worth a wait for the disk.
            self._entry.put("best_coloring.json", to_json(best.coloring), durable=best.seconds > 1)
            self._unsaved = None
        self._entry.flush()

    def finish(self, result: Result) -> None:
        entry, interrupted = self._entry, result.stopped_by == "interrupt"
        self.curves.finish(interrupted)
        entry.put("best_coloring.json", to_json(result.coloring), durable=True)
        entry.put("best_coloring.png", thumbnail_png(result.coloring))
        if any(key.startswith("diagnostics.") for key in self.curves.points[-1][1]):
            from kcolor.render.diagnostics import diagnostics_png

            entry.put("diagnostics.png", diagnostics_png(sorted(self.curves.points, key=lambda point: point[0])))
        totals = {name: getattr(result, name) for name in names.RESULT_TOTALS}
        entry.log(result.steps, {name: total for name, total in totals.items() if total is not None})
        tags: dict[str, str] = {names.STOPPED_BY: result.stopped_by}
        if interrupted:
            entry.close("KILLED", tags)
        else:  # the score is part of the ending, so that no run which a kill cut short can have one
            entry.close("FINISHED", tags, last=(result.steps, {"score": score(result, self._job.budget)}))


def code_tags(hashes: CodeHashes) -> dict[str, str]:
    tags = {names.code(name): hashed for name, hashed in hashes.code.items()}
    return tags | {names.helper(path): hashed for path, hashed in hashes.helpers.items()}


@contextmanager
def recording(
    outbox: Outbox, job: SearchJob, name: str, tags: Mapping[str, str], least_k: int = 0
) -> Iterator[Recorder]:
    """The run's entry, with all that is known before it begins."""
    about: dict[str, Any] = {"n": job.n, "seed": job.seed, "budget": asdict(job.budget)}
    if job.start_path:
        about["start"] = str(job.start_path)
    if job.diagnostics:
        about["diagnostics"] = True
    params = as_params({**about, **problem_keys(job.problem), "solver": job.numeric_settings})
    config = solve_config("`kcolor solve FILE` repeats this run.", settings=job.settings, problem=job.problem, **about)
    hashes = hashes_of([job.settings])
    with outbox.entry(name=name, params=params, tags={**tags, **version_tags(), **code_tags(hashes)}) as entry:
        entry.put("config.yaml", config)
        if job.start:
            entry.put("start_coloring.json", to_json(job.start))
        for path, source in hashes.sources.items():
            entry.put(f"own_code/{path}", source)
        recorder = Recorder(entry, job, least_k, is_one_of_many=names.PARENT in tags)
        try:
            yield recorder
        except OwnCodeError as error:
            recorder.save()
            entry.put("traceback.txt", f"{error}\n")
            raise


_PACKAGES = "numba", "numpy", "hydra-core", "optuna", "mlflow"


@cache
def version_tags() -> dict[str, str]:
    versions = {"kcolor": kcolor.__version__} | {package: version(package) for package in _PACKAGES}
    versions["python"] = platform.python_version()
    return {names.version(of): number for of, number in versions.items()} | _git_tags()


def _git_tags() -> dict[str, str]:
    """The commit of kcolor itself, never that of the folder it runs in."""
    root = Path(kcolor.__file__).parent.parent
    if not (root / ".git").exists():
        origin = json.loads(distribution("kcolor").read_text("direct_url.json") or "{}")
        return {names.COMMIT: origin["vcs_info"]["commit_id"]} if "vcs_info" in origin else {}
    command = ["git", "-C", str(root), "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        described = subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return {}
    commit, _, dirty = described.partition("-")
    return {names.COMMIT: commit, names.version("uncommitted_changes"): str(bool(dirty)).lower()}
