"""What an experiment will cost, said before it starts."""

from collections.abc import Sequence
from math import inf

from kcolor.catalog.solvers import run
from kcolor.search.loop import Observer
from kcolor.search.own_code import OwnCodeError
from kcolor.search.values import Progress

from ..config.jobs import SearchJob
from ..config.own_code import code_names
from ..workers.pool import answers_of, report, take_orders
from ..workers.process import Caller

_PROBE_SECONDS = 0.03
_LOGGING_SECONDS = 0.1  # for each run


def run_seconds(jobs: Sequence[SearchJob]) -> list[float]:
    """What each run takes, going by its first moments. That also compiles its kernels, once for all workers.

    The user's code may end its process, so it is tried in another one.
    """
    if not any(code_names(job.settings) for job in jobs):
        return [_probe(job) for job in jobs]
    seconds: list[float] = []
    while len(seconds) < len(jobs):
        seconds += answers_of(probe_all, jobs[len(seconds) :])
        if len(seconds) < len(jobs):
            seconds.append(0)  # it ended the process, as its runs will tell
    return seconds


def probe_all(caller: Caller) -> None:
    for job in take_orders(caller):
        report(caller, _probe(job))


def span(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    if seconds < 5400:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:.1f} h"


def _probe(job: SearchJob) -> float:
    """A report's seconds leave out compiling."""
    reports: list[Progress] = []

    def is_enough() -> bool:
        return reports[-1].seconds > _PROBE_SECONDS

    try:
        result = run(job.spec(), Observer(progress=reports.append, interrupted=is_enough, least_k=2**30))
    except OwnCodeError:  # the run itself will tell
        return 0
    for_steps = job.budget.steps * result.seconds / max(1, result.steps) if job.budget.steps else inf
    return min(job.budget.seconds or inf, for_steps) + _LOGGING_SECONDS
