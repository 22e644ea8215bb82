"""What a user may want to do after a command."""

import os
import shlex
import shutil
import sys
from pathlib import Path

from kcolor.model.coloring import Coloring

from ..config.options import Tracking
from ..config.problem import problem_keys


def command(*arguments: str) -> str:
    """A kcolor command as this user must type it: `make` runs kcolor without putting it on the PATH."""
    installed = Path(sys.executable).with_name("kcolor")
    if shutil.which("kcolor") or not installed.exists():
        return shlex.join(["kcolor", *arguments])
    return shlex.join([min(os.path.relpath(installed), str(installed), key=len), *arguments])


def ui_command(tracking: Tracking) -> str:
    if tracking.is_server:
        return str(tracking.uri)
    keys = tracking_keys(tracking)
    return "make ui" if "MAKELEVEL" in os.environ and not keys else command("ui", *keys)


def tracking_keys(tracking: Tracking) -> list[str]:
    """Those that do not have their defaults."""
    keys = [] if tracking.dir == Path("mlruns") else [f"tracking.dir={tracking.dir}"]
    keys += [f"tracking.uri={tracking.uri}"] if tracking.uri else []
    keys += [f"tracking.experiment={tracking.experiment}"] if tracking.experiment != "kcolor" else []
    return keys


def record_news(coloring: Coloring, source: Path) -> str | None:
    """A line for a verified colouring that beats the record. `source` is the file or store that holds it."""
    from kcolor.records.store import record

    if coloring.problem.host or coloring.k <= (held := record(coloring.n, coloring.problem).coloring.k):
        return None
    flags = [word for key, value in problem_keys(coloring.problem).items() for word in (f"--{key}", value)]
    adopt = command("records", "--adopt", str(source), *flags)
    return f"NEW RECORD: n={coloring.n} k={coloring.k} beats {held}, the best known to us. Keep it with: {adopt}"
