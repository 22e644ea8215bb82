"""Progress on stderr, and the session in which a command shows it."""

import atexit
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from ..config.options import Tracking
from ..run.session import Session, Show

Job = TypeVar("Job")
Value = TypeVar("Value")


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def tracked(tracking: Tracking) -> Iterator[Session]:
    """The session of a job. Print its results within the block, which an interruption ends as a KeyboardInterrupt."""
    with the_session().tracking(tracking) as session:
        yield session


def with_progress(use_case: Callable[[Job, Session], Value], job: Job, session: Session) -> Value:
    with progress_bars() as session.show_bar:
        return use_case(job, session)


@cache
def the_session() -> Session:
    """One for the process, so that the jobs of a multirun share an uploader.

    It cannot be handed to them: Hydra's launchers pickle a job's function with all that it refers to.
    """
    session = Session(note)
    atexit.register(session.close)
    return session


@contextmanager
def progress_bars() -> Iterator[Show]:
    """One bar for each label. Where stderr is no terminal, a line for each quarter of the work."""
    console = Console(stderr=True)
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[remark]}", markup=False),
    )
    bars = Progress(*columns, console=console, refresh_per_second=4, redirect_stdout=False)
    quarters: dict[str, int] = {}

    def draw(label: str, share: float, remark: str) -> None:
        task = next((task.id for task in bars.tasks if task.description == label), None)
        if task is None:
            task = bars.add_task(label, total=1, remark=remark)
        bars.update(task, completed=share, remark=remark)

    def write(label: str, share: float, remark: str) -> None:
        if int(4 * share) > quarters.get(label, 0):
            quarters[label] = int(4 * share)
            note(f"{label} {share:4.0%} {remark}")

    if console.is_terminal:
        with bars:
            yield draw
    else:
        yield write
