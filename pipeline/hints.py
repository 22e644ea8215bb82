"""What a user may want to do after a command."""

import shlex
from pathlib import Path

from kcolor.coloring import Coloring
from pipeline.config.options import Tracking


def ui_command(tracking: Tracking) -> str:
    if tracking.uri and tracking.uri.startswith("http"):
        return tracking.uri
    keys = [] if tracking.dir == Path("mlruns") else [f"tracking.dir={tracking.dir}"]
    return shlex.join(["kcolor", "ui", *keys, *([f"tracking.uri={tracking.uri}"] if tracking.uri else [])])


def record_news(coloring: Coloring, source: Path) -> str | None:
    """A line for a verified colouring that beats the record. `source` is the file or store that holds it."""
    from kcolor.records import best_known

    record = best_known(coloring.n).k
    if coloring.k <= record:
        return None
    adopt = shlex.join(["kcolor", "records", "--adopt", str(source)])
    return f"NEW RECORD: n={coloring.n} k={coloring.k} beats {record}, the best known to us. Keep it with: {adopt}"
