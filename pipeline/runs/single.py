"""One tracked search, which the same command resumes from its checkpoint."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from math import inf
from pathlib import Path

from filelock import FileLock, Timeout

from kcolor.catalog.upper import upper_bound
from kcolor.formats import load, save
from kcolor.model.checks import InputError
from kcolor.search.checkpoint import Checkpoint
from kcolor.search.values import Progress, Result

from ..cli.hints import record_news, ui_command
from ..cli.terminal import note, progress_bars
from ..config.definition import digest
from ..config.jobs import SolveJob
from ..config.values import solver_values
from ..tracking.uploader import tracked
from ..workers.signals import stop_flag
from .search import RunSpec, run_search

_FIRST_SAVE_SECONDS = 0.5  # until then improvements come by the dozen, and go to the store alone
_ENDINGS = {
    "upper_bound": "; no colouring has more",
    "target": "; the target is reached",
    "interrupt": "; the same command goes on from here",
}


def solve(job: SolveJob) -> None:
    spec = RunSpec(
        n=job.n, solver=job.solver, seed=job.seed, budget=job.budget, start=job.start, start_path=job.start_path
    )
    saved_k = _k_in(job.out, job.n)
    with (
        stop_flag() as stop,
        tracked(job.tracking) as uploader,
        _checkpoint(job, uploader.store.checkpoints) as checkpoint,
    ):
        tags = {"kcolor.role": "solve"}
        if checkpoint and (standing := checkpoint.tally()):
            note(f"Resuming at k={standing.best.k}, after {standing.steps:,} steps and {standing.seconds:.1f} s.")
            tags["kcolor.resumed_at_steps"] = str(standing.steps)
        with progress_bars() as show:

            def watch(progress: Progress) -> None:
                nonlocal saved_k
                show(f"n={job.n}", job.budget.spent(progress.steps, progress.seconds), f"k={progress.k}")
                if job.out and progress.k > saved_k and progress.seconds > _FIRST_SAVE_SECONDS:
                    save(progress.coloring, job.out)
                    saved_k = progress.k

            name = f"n={job.n} {job.solver.name} seed {job.seed}"
            result = run_search(uploader, spec, name, tags, stop.is_set, watch, checkpoint)
        finished = result.stopped_by != "interrupt"
        if job.out and (finished or result.k > saved_k):
            save(result.coloring, job.out)
        if checkpoint and finished:
            checkpoint.path.unlink(missing_ok=True)
        _print_result(result, job)


def _print_result(result: Result, job: SolveJob) -> None:
    print(
        f"n={job.n} k={result.k} valid (upper bound {upper_bound(job.n).value}), found after "
        f"{result.found_at_seconds:.2f} s of {result.seconds:.2f} s and {result.steps:,} steps"
        + _ENDINGS.get(result.stopped_by, "")
    )
    if news := record_news(result.coloring, job.out or job.tracking.dir):
        print(news)
    note(f"Curves and pictures: {ui_command(job.tracking)}")


def _k_in(out: Path | None, n: int) -> float:
    """What a run must beat to replace the file `out` before it has finished."""
    if out is None or not out.exists():
        return 0
    try:
        earlier = load(out)
    except InputError:
        return inf
    return earlier.k if earlier.n == n else inf


@contextmanager
def _checkpoint(job: SolveJob, folder: Path) -> Iterator[Checkpoint | None]:
    """The checkpoint of this command; none if the same command is running elsewhere."""
    start = job.start.colors if job.start else None
    path = folder / f"n{job.n}-{digest([solver_values(job.solver), job.seed, asdict(job.budget), start], 16)}.npz"
    lock = FileLock(path.with_suffix(".lock"))
    try:
        lock.acquire(blocking=False)
    except Timeout:
        yield None
        return
    try:
        yield Checkpoint(path)
    finally:
        Path(lock.lock_file).unlink(missing_ok=True)
        lock.release()
