"""`solve`: one tracked search, which the same command resumes from its checkpoint."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from math import inf
from pathlib import Path

from filelock import FileLock, Timeout

from kcolor.catalog.solvers import run
from kcolor.formats import load, save
from kcolor.formats.atomic import write_atomically
from kcolor.formats.overwrite import keep_if_better
from kcolor.model.checks import InputError, Note
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.model.verify import verify
from kcolor.search.checkpoint import Checkpoint
from kcolor.search.loop import Observer
from kcolor.search.values import Progress, Result

from ..config.jobs import SearchJob, SolveJob
from ..config.problem_names import heading, problem_keys
from ..config.solvers import TARGET
from ..config.values import digest
from .context import Context
from .search import run_search

_FIRST_SAVE_SECONDS = 0.5  # until then improvements come by the dozen, and go to the store alone


def solve(job: SolveJob, context: Context) -> Result | None:
    """None if the job belongs to an interrupted multirun, and had finished before the interruption."""
    context.start()
    folder = context.outbox.store.checkpoints
    identity = digest([job.origin.multirun, job.origin.varied], 16)
    finished_mark = folder / f"multirun-{job.origin.multirun}" / identity if job.origin.multirun else None
    if finished_mark and finished_mark.exists():
        return None
    with suppress(Exception):  # the kernels load while MLflow does; the run itself tells of any fault
        run(job.search.spec(), Observer(interrupted=lambda: True))
    context.open()
    search = _as_first_begun(job, folder)
    with _checkpoint(search, folder) as checkpoint:
        label = search.settings["name"] if TARGET in search.settings else job.origin.solver or search.settings["name"]
        tags = {"kcolor.role": "solve", "kcolor.solver": label} | (
            {"kcolor.identity": identity} if finished_mark else {}
        )
        if checkpoint and (saved := checkpoint.tally()):
            context.say(f"Resuming at k={saved.best.k}, after {saved.steps:,} steps and {saved.seconds:.1f} s.")
            tags["kcolor.resumed_at_steps"] = str(saved.steps)
        out = _OutFile(job.out, search.n, search.problem)

        def watch(progress: Progress) -> None:
            context.show(f"n={search.n}", search.budget.spent(progress.steps, progress.seconds), f"k={progress.k}")
            if progress.seconds > _FIRST_SAVE_SECONDS:
                out.improve(progress.coloring)

        suffix = job.origin.suffix("n", "index", "host", "solver", "seed")
        name = f"{heading(search.n, search.problem)} {label} seed {search.seed}{suffix}"
        observer = Observer(progress=watch, interrupted=context.stop.is_set, checkpoint=checkpoint)
        result = run_search(context.outbox, search, name, tags, observer)
        if result.stopped_by == "interrupt":
            out.improve(result.coloring)
            return result
        out.finish(result.coloring)
        if finished_mark:
            write_atomically(finished_mark, "")
        if checkpoint:
            checkpoint.path.unlink(missing_ok=True)
    _start_copy(job, folder).unlink(missing_ok=True)
    return result


def save_unless_worse(coloring: Coloring, path: Path, problem: Problem = DEFAULT) -> None:
    """Write `out=`. A better colouring for the same problem stays; anything else that is there is kept beside."""
    if coloring.k < (held := _k_in(path, coloring.n, problem)) < inf:
        message = (
            f"{path} stays as it is, since its k={held} is more than this run's {coloring.k}, which is in the store"
        )
        warnings.warn(message, Note, stacklevel=2)
    else:
        keep_if_better(path, coloring)
        save(coloring, path)


class _OutFile:
    """The file `out`, which a running search only ever replaces with a better colouring for the same problem."""

    def __init__(self, path: Path | None, n: int, problem: Problem) -> None:
        self._path, self._problem, self._k = path, problem, _k_in(path, n, problem) if path else inf

    def improve(self, coloring: Coloring) -> None:
        if self._path and coloring.k > self._k:
            self._k = _k_in(self._path, coloring.n, self._problem)  # another job may write it too
            if coloring.k > self._k:
                save(coloring, self._path)
                self._k = coloring.k

    def finish(self, coloring: Coloring) -> None:
        if self._path:
            save_unless_worse(coloring, self._path, self._problem)


def _k_in(path: Path, n: int, problem: Problem) -> float:
    """The k of a file that solves this problem; 0 if there is no file, and infinity if it holds anything else."""
    if not path.is_file():
        return 0
    try:
        with warnings.catch_warnings(action="ignore", category=Note):
            earlier = load(path, host=problem.host)
    except InputError:
        return inf
    if not verify(earlier):  # most formats do not name their index
        earlier = earlier.for_index(problem.index)
    return earlier.k if earlier.n == n and earlier.problem in problem.parts() and verify(earlier) else inf


def _name(search: SearchJob, start: object) -> str:
    problem = filter(None, [problem_keys(search.problem)])
    return f"n{search.n}-{digest([search.settings, search.seed, asdict(search.budget), start, *problem], 16)}"


def _start_copy(job: SolveJob, folder: Path) -> Path:
    return folder / f"{_name(job.search, str(job.out and job.out.resolve()))}.start.json"


def _as_first_begun(job: SolveJob, folder: Path) -> SearchJob:
    """The search as it first began. A run whose `out` is its `start` has since written over that file."""
    search, copy = job.search, _start_copy(job, folder)
    if search.start and search.start_path and job.out and job.out.exists() and job.out.samefile(search.start_path):
        message = f"{job.out} is both start and out; the run keeps what it began from as start_coloring.json"
        warnings.warn(message, Note, stacklevel=2)
        with suppress(InputError):  # there is none, or it is damaged
            first = load(copy)
            if (folder / f"{_name(search, first.colors)}.npz").exists():
                search = replace(search, start=first)
        assert search.start
        save(search.start, copy)
    return search


@contextmanager
def _checkpoint(search: SearchJob, folder: Path) -> Iterator[Checkpoint | None]:
    """The checkpoint of this command; none if the same command is running elsewhere."""
    path = folder / f"{_name(search, search.start.colors if search.start else None)}.npz"
    with sole_use(path) as ours:
        yield Checkpoint(path) if ours else None


@contextmanager
def sole_use(checkpoint: Path) -> Iterator[bool]:
    """Whether this process got the lock on a checkpoint."""
    lock = FileLock(checkpoint.with_suffix(".lock"))
    try:
        lock.acquire(blocking=False)
    except Timeout:
        yield False
        return
    try:
        yield True
    finally:
        Path(lock.lock_file).unlink(missing_ok=True)
        lock.release()
