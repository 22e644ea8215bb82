"""What an experiment will cost, said before it starts."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import inf

from kcolor.api.solvers import run
from kcolor.search.loop import Observer
from kcolor.search.own_code import OwnCodeError
from kcolor.search.values import Progress

from ..config.jobs import SearchJob
from ..config.own_code import code_names
from ..run.pool import answers_of, report, take_orders
from ..run.process import Caller

_PROBE_SECONDS = 0.03
# What a command takes beside searching.
_START_SECONDS = 7.0
_FIGURE_SECONDS = 3.0  # for each n
_PLANNING_SECONDS = 0.04  # for each run, in its worker
_DELIVERY_SECONDS = 0.02  # for each run, in the one process that uploads


@dataclass(frozen=True)
class _Moment:
    steps: int
    seconds: float
    cpu_seconds: float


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


def wall_seconds(search_seconds: float, runs: int, ns: int, workers: int) -> float:
    """The time of a whole command. Its workers share their cores with the delivery, which is not spread over them."""
    delivery = runs * _DELIVERY_SECONDS
    spread = (search_seconds + runs * _PLANNING_SECONDS + delivery) / workers
    return _START_SECONDS + ns * _FIGURE_SECONDS + max(delivery, spread)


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
    moments: list[_Moment] = []

    def watch(progress: Progress) -> None:
        moments.append(_Moment(progress.steps, progress.seconds, time.process_time()))

    def is_enough() -> bool:
        return _work_seconds(moments[1:]) > _PROBE_SECONDS

    try:
        run(job.spec(), Observer(progress=watch, interrupted=is_enough, least_k=2**30))
    except OwnCodeError:  # the run itself will tell
        return 0
    warm = moments[1:] or moments  # the first steps also load what they call
    seconds_a_step = _work_seconds(warm) / max(1, warm[-1].steps - warm[0].steps)
    for_steps = job.budget.steps * seconds_a_step if job.budget.steps else inf
    return min(job.budget.seconds or inf, for_steps)


def _work_seconds(moments: Sequence[_Moment]) -> float:
    """A run's own seconds leave out compiling, and the processor's leave out waiting for a core."""
    return sum(min(now.seconds - then.seconds, now.cpu_seconds - then.cpu_seconds) for then, now in pairwise(moments))
