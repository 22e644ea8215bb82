"""What a sweep or a comparison will cost, said before it starts."""

import time
from math import inf

from kcolor.catalog.solvers import run
from kcolor.search.loop import Observer
from kcolor.search.own_code import OwnCodeError
from kcolor.search.values import Progress

from ..config.jobs import SearchJob

_PROBE_SECONDS = 0.03
_LOGGING_SECONDS = 0.1  # for each run


def run_seconds(job: SearchJob) -> float:
    """What a run takes, going by its first moments. That also compiles its kernels, once for all workers."""
    reports: list[tuple[float, int]] = []

    def watch(progress: Progress) -> None:
        reports.append((time.process_time(), progress.steps))

    def is_enough() -> bool:
        return reports[-1][0] - reports[0][0] > _PROBE_SECONDS

    try:
        run(job.spec(), Observer(progress=watch, interrupted=is_enough, least_k=2**30))
    except OwnCodeError:  # the run itself will tell
        return 0
    step_seconds = (reports[-1][0] - reports[0][0]) / max(1, reports[-1][1])
    return min(job.budget.seconds or inf, (job.budget.steps or 2**62) * step_seconds) + _LOGGING_SECONDS


def span(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
