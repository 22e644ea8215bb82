"""Hunting for records: run after run from scratch, with varied settings and growing budgets."""

import random
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, replace
from itertools import count, islice
from math import inf
from pathlib import Path

from kcolor.model.coloring import Coloring
from kcolor.records import adopt, best_known
from kcolor.solvers.auto import PLANES_FROM
from kcolor.solvers.memetic.settings import Memetic
from kcolor.solvers.planes.settings import Planes

_FIRST_STEPS = 2_000_000
_CHUNK_STEPS = 10_000  # how long a stop may go unnoticed
_LAST_MEMETIC_N = 22  # beyond it, a search that assumes no structure stays far behind

Announce = Callable[[Coloring, Path], None]


@dataclass(frozen=True)
class Attempt:
    n: int
    solver: Memetic | Planes
    seed: int
    steps: int


def hunt(orders: Sequence[int], workers: int, seconds: float | None, stop: threading.Event, announce: Announce) -> int:
    """Hunt until `stop` is set or the time is up, and return the number of runs.

    The workers are threads, since the kernels release the interpreter's lock.
    """
    for attempt in {type(each.solver): each for each in islice(attempts(orders, random.Random(0)), 200)}.values():
        attempt.solver.begin(attempt.n, 0, None)  # compiles, which is not the hunt's time
    deadline = time.monotonic() + (seconds or inf)
    queue, turn, failed = attempts(orders, random.Random()), threading.Lock(), threading.Event()

    def is_over() -> bool:
        return stop.is_set() or failed.is_set() or time.monotonic() >= deadline

    def work() -> int:
        runs = 0
        try:
            while not is_over():
                with turn:
                    attempt = next(queue)
                run_attempt(attempt, is_over, announce)
                runs += 1
        except BaseException:
            failed.set()
            raise
        return runs

    with ThreadPoolExecutor(workers) as pool:
        return sum(future.result() for future in [pool.submit(work) for _ in range(workers)])


def attempts(orders: Sequence[int], rng: random.Random) -> Iterator[Attempt]:
    """Rounds over all n. Their budgets go 1, 2, 1, 4, 1, 2, 1, 8, …, so each length gets the same share of the time."""
    for round_number in count(1):
        for n in rng.sample(orders, len(orders)):
            yield Attempt(n, _draw_solver(n, rng), rng.randrange(10**6), _FIRST_STEPS * (round_number & -round_number))


def run_attempt(attempt: Attempt, is_over: Callable[[], bool], announce: Announce) -> None:
    """Like `solve`, but it builds and verifies only the colourings that beat the record."""
    search, record = attempt.solver.begin(attempt.n, attempt.seed, None), best_known(attempt.n).k
    began = time.perf_counter()
    while search.steps < attempt.steps and not is_over():
        search.advance(min(attempt.steps, search.steps + _CHUNK_STEPS))
        if search.best_k > record:
            provenance = {
                "solver": attempt.solver.name,
                "seed": attempt.seed,
                "steps": search.steps,
                "seconds": round(time.perf_counter() - began, 4),
                "found_at_steps": search.steps,
                "settings": asdict(attempt.solver),
            }
            coloring, record = replace(search.best(), provenance=provenance), search.best_k
            if path := adopt(coloring):
                announce(coloring, path)


def _draw_solver(n: int, rng: random.Random) -> Memetic | Planes:
    def between(low: float, high: float) -> float:
        return round(rng.uniform(low, high), 2)

    if n < PLANES_FROM or (n <= _LAST_MEMETIC_N and rng.random() < 0.5):
        return Memetic(population=rng.choice((2, 4, 8)), temperature=between(0.18, 0.28))
    return Planes(
        temperature=between(0.08, 0.15),
        plane_edge_cost=between(0.3, 0.9),
        outer_edge_cost=between(0.2, 0.6),
        patience=rng.choice((20_000, 50_000, 200_000)),
    )
