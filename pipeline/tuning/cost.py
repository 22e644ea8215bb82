"""What a sweep will cost, said before it starts."""

import time
from math import inf

from ..config.definition import Definition, describe
from ..config.jobs import SweepJob
from .validation import most_runs

_PROBE_SECONDS = 0.03
_LOGGING_SECONDS = 0.15  # for each run


def describe_cost(job: SweepJob, finished: dict[int, int]) -> str:
    """`finished` holds the trials that each n already has."""
    runs, seconds, check_seconds = 0, 0.0, 0.0
    for definition in job.studies:
        if finished[definition.n] < job.options.trials:
            own, checks = most_runs(definition, job.options)
            own -= finished[definition.n] * definition.seeds
            runs += own + checks
            seconds += own * (_run_seconds(definition) + _LOGGING_SECONDS)
            check_seconds += checks * job.options.check_seconds
    first = job.studies[0]
    opening = f"Study {first.name}: {job.options.trials} trials for each n, {describe(first.budget)} a run."
    if not runs:
        return f"{opening} All its trials are finished."
    cost = f"{opening}\nAt most {runs:,} runs: about {_span(seconds)} of one core at the baseline's speed"
    if check_seconds:
        cost += f", and at most {_span(check_seconds)} of checks that stop at their target"
    return f"{cost}. On {job.workers} worker(s), up to {_span((seconds + check_seconds) / job.workers)}."


def _run_seconds(definition: Definition) -> float:
    """Times a moment of the baseline. That also compiles the kernels, once for all workers."""
    search, budget = definition.baseline.begin(definition.n, definition.seed, None), definition.budget
    began = time.process_time()
    while (elapsed := time.process_time() - began) < _PROBE_SECONDS:
        search.advance(search.steps + max(search.stride, search.steps // 4))
    return min(budget.seconds or inf, (budget.steps or inf) * elapsed / max(1, search.steps))


def _span(seconds: float) -> str:
    return (
        f"{seconds:.0f} s"
        if seconds < 90
        else f"{seconds / 60:.0f} min"
        if seconds < 5400
        else f"{seconds / 3600:.1f} h"
    )
