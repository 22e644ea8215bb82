"""What a tracked command shows at the terminal: its progress, and what the user may want to do next."""

import atexit
import os
import shlex
import shutil
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from pathlib import Path
from typing import TypeVar

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from kcolor.model.coloring import Coloring

from ..config.options import Tracking
from ..config.problem import problem_keys
from ..run.session import Session, Show
from .arguments import Parser

Job = TypeVar("Job")
Value = TypeVar("Value")


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def define_job(parser: Parser, reader: str, run: Callable[[Job], None], description: str, usage: str) -> None:
    """Define a command that leaves all words but --help to Hydra.

    `reader` names the function in config/ that makes the job for `run`. It is imported once the uploader has started.
    """

    def start(options: Namespace) -> int:
        the_session().expect_runs()
        from .launch import launch

        launch(parser.prog.removeprefix("kcolor "), options.keys, f"kcolor.pipeline.config.{reader}", run)
        return 0

    parser.define(start, description)
    parser.usage, parser.key_pattern = usage, r"(?!(-h|--help)$)"


def tracked(tracking: Tracking) -> AbstractContextManager[Session]:
    """Return the session of a job. Print its results within its block, which Ctrl-C ends in a KeyboardInterrupt."""
    return the_session().tracking(tracking)


def with_progress(use_case: Callable[[Job, Session], Value], job: Job, session: Session) -> Value:
    """Run the use case with progress bars, and return its result."""
    with progress_bars() as session.show_bar:
        return use_case(job, session)


@cache
def the_session() -> Session:
    """Return the one session of this process, so that the jobs of a multirun share an uploader.

    It cannot be handed to them: Hydra's launchers pickle a job's function with all that it refers to.
    """
    session = Session(note)
    atexit.register(session.close)
    return session


@contextmanager
def progress_bars() -> Iterator[Show]:
    """Yield a function that draws a bar for each label; where stderr is no terminal, a line for each quarter."""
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


def command(*arguments: str) -> str:
    """Return a kcolor command as this user must type it: `make` runs kcolor without putting it on the PATH."""
    installed = Path(sys.executable).with_name("kcolor")
    if shutil.which("kcolor") or not installed.exists():
        return shlex.join(["kcolor", *arguments])
    return shlex.join([min(os.path.relpath(installed), str(installed), key=len), *arguments])


def ui_command(tracking: Tracking) -> str:
    """Return the command or the address that shows these runs in MLflow."""
    if tracking.is_server:
        return str(tracking.uri)
    keys = tracking_keys(tracking)
    return "make ui" if "MAKELEVEL" in os.environ and not keys else command("ui", *keys)


def tracking_keys(tracking: Tracking) -> list[str]:
    """Return the `tracking.*` keys that do not have their defaults."""
    keys = [] if tracking.dir == Path("mlruns") else [f"tracking.dir={tracking.dir}"]
    keys += [f"tracking.uri={tracking.uri}"] if tracking.uri else []
    keys += [f"tracking.experiment={tracking.experiment}"] if tracking.experiment != "kcolor" else []
    return keys


def store_words(tracking: Tracking, storage: str | None) -> list[str]:
    """Return the keys with which a command finds the same store and databases."""
    return tracking_keys(tracking) + ([f"study.storage={storage}"] if storage else [])


def record_news(coloring: Coloring, source: Path) -> str | None:
    """Return a line if a verified colouring beats the record. `source` is the file or store that holds it."""
    from kcolor.records.store import record

    if coloring.problem.host or coloring.k <= (held := record(coloring.n, coloring.problem).coloring.k):
        return None
    flags = [word for key, value in problem_keys(coloring.problem).items() for word in (f"--{key}", value)]
    adopt = command("records", "--adopt", str(source), *flags)
    return f"NEW RECORD: n={coloring.n} k={coloring.k} beats {held}, the best known to us. Keep it with: {adopt}"
