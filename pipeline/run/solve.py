"""`solve`: one tracked search, which the same command resumes from its checkpoint."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout

from kcolor.api.solvers import run
from kcolor.io import load, save
from kcolor.io.atomic import write_atomically
from kcolor.io.overwrite import held_k, is_same_file, save_keeping
from kcolor.model.checks import InputError, Note
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.checkpoint import Checkpoint
from kcolor.search.loop import Observer
from kcolor.search.values import Progress, Result

from ..config.jobs import SearchJob, SolveJob
from ..config.problem import heading
from ..config.solvers import TARGET
from ..config.values import digest
from ..tracking import names
from .search import run_search
from .session import Session

_FIRST_SAVE_SECONDS = 0.5  # until then improvements come by the dozen, and go to the store alone


def solve(job: SolveJob, session: Session) -> Result | None:
    """Run the search and return its result; None if an interrupted multirun had finished this job already."""
    session.start()
    folder = session.outbox.store.checkpoints
    finished_mark = None
    if job.origin.multirun:
        finished_mark = folder / f"multirun-{job.origin.multirun}" / _identity(job)
        if finished_mark.exists():
            return None
    with suppress(Exception):  # the kernels load while MLflow does; the run itself tells of any fault
        run(job.search.spec(), Observer(interrupted=lambda: True))
    session.open()
    search = _as_first_begun(job, folder)
    with _checkpoint(search, folder) as checkpoint:
        result = _search(replace(job, search=search), checkpoint, session)
        if result.stopped_by == "interrupt":
            return result
        if finished_mark:
            write_atomically(finished_mark, "")
        if checkpoint:
            checkpoint.path.unlink(missing_ok=True)
    _start_copy(job, folder).unlink(missing_ok=True)
    return result


def save_unless_worse(coloring: Coloring, path: Path, problem: Problem = DEFAULT) -> None:
    """Write `out=`. A better colouring for the same problem stays; anything else that is there is kept beside."""
    held = held_k(path, coloring.n, problem)
    if held is not None and held > coloring.k:
        message = (
            f"{path} stays as it is, since its k={held} is more than this run's {coloring.k}, which is in the store"
        )
        warnings.warn(message, Note, stacklevel=2)
    else:
        save_keeping(coloring, path)


def _search(job: SolveJob, checkpoint: Checkpoint | None, session: Session) -> Result:
    """The tracked run, which keeps `out` and the progress bar current."""
    search = job.search
    label = search.settings["name"]
    if job.origin.solver and TARGET not in search.settings:
        label = job.origin.solver
    suffix = job.origin.suffix("n", "index", "host", "solver", "seed")
    name = f"{heading(search.n, search.problem)} {label} seed {search.seed}{suffix}"
    tags = {names.ROLE: "solve", names.SOLVER: label}
    if job.origin.multirun:
        tags[names.IDENTITY] = _identity(job)
    if checkpoint and (saved := checkpoint.tally()):
        session.say(f"Resuming at k={saved.best.k}, after {saved.steps:,} steps and {saved.seconds:.1f} s.")
        tags[names.RESUMED_AT_STEPS] = str(saved.steps)
    out = _OutFile(job.out, search.n, search.problem) if job.out else None

    def watch(progress: Progress) -> None:
        session.show(f"n={search.n}", search.budget.spent(progress.steps, progress.seconds), f"k={progress.k}")
        if out and progress.seconds > _FIRST_SAVE_SECONDS:
            out.improve(progress.coloring)

    observer = Observer(progress=watch, interrupted=session.stop.is_set, checkpoint=checkpoint)
    result = run_search(session.outbox, search, name, tags, observer)
    if out and result.stopped_by == "interrupt":
        out.improve(result.coloring)
    elif out:
        save_unless_worse(result.coloring, out.path, search.problem)
    return result


class _OutFile:
    """The file `out`, which a running search only ever replaces with a better colouring for the same problem."""

    def __init__(self, path: Path, n: int, problem: Problem) -> None:
        self.path = path
        self._problem = problem
        self._k = held_k(path, n, problem)

    def improve(self, coloring: Coloring) -> None:
        if not self._is_beaten_by(coloring):
            return
        self._k = held_k(self.path, coloring.n, self._problem)  # another job may write it too
        if self._is_beaten_by(coloring):
            save(coloring, self.path)
            self._k = coloring.k

    def _is_beaten_by(self, coloring: Coloring) -> bool:
        return self._k is not None and coloring.k > self._k


def _identity(job: SolveJob) -> str:
    """The name of a multirun's job, which is the same in each attempt at it."""
    return digest([job.origin.multirun, job.origin.varied], 16)


def _start_copy(job: SolveJob, folder: Path) -> Path:
    return folder / f"{job.search.checkpoint_name(str(job.out and job.out.resolve()))}.start.json"


def _as_first_begun(job: SolveJob, folder: Path) -> SearchJob:
    """The search as it first began. A run whose `out` is its `start` has since written over that file."""
    search = job.search
    if not (search.start and search.start_path and job.out and is_same_file(job.out, search.start_path)):
        return search
    message = f"{job.out} is both start and out; the run keeps what it began from as start_coloring.json"
    warnings.warn(message, Note, stacklevel=2)
    start, copy = search.start, _start_copy(job, folder)
    with suppress(InputError):  # there is none, or it is damaged
        first = load(copy)
        if (folder / f"{search.checkpoint_name(first.colors)}.npz").exists():
            start = first
    save(start, copy)
    return replace(search, start=start)


@contextmanager
def _checkpoint(search: SearchJob, folder: Path) -> Iterator[Checkpoint | None]:
    """The checkpoint of this command; none if the same command is running elsewhere."""
    path = folder / f"{search.checkpoint_name(search.start.colors if search.start else None)}.npz"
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
