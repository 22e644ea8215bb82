"""The table of solvers, and `solve`, which runs one of them up to the proved upper bound."""

import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from os import PathLike

from kcolor.api.upper import Bound, published_upper, upper_bound
from kcolor.bounds.counting import smallest_class_bound
from kcolor.io import load
from kcolor.io.faults import fault_counts, for_index
from kcolor.io.hosts import HostLike, problem_at
from kcolor.model.checks import MAX_PLANES_N, InputError, Note, check_choice, check_int
from kcolor.model.coloring import Coloring
from kcolor.model.indices import CONNECTED
from kcolor.model.problem import Problem
from kcolor.model.verify import verify
from kcolor.search.loop import Observer, drive
from kcolor.search.protocols import Solver
from kcolor.search.running import check_settings
from kcolor.search.values import Budget, Progress, Result, RunSpec
from kcolor.solvers.auto import Auto
from kcolor.solvers.cycles import Cycles
from kcolor.solvers.genetic import EA, GA, RandomSearch, RankGA
from kcolor.solvers.orbits import Orbits
from kcolor.solvers.repair import repair
from kcolor.solvers.sets import Anneal, Memetic, Planes

_LAST_SETTLED_N = 16

SOLVERS: dict[str, type[Solver]] = {
    kind.name: kind for kind in (RankGA, Anneal, Planes, Memetic, Orbits, Auto, GA, EA, RandomSearch, Cycles)
}


def solver_class(name: str) -> type[Solver]:
    check_choice("solver", name, SOLVERS)
    return SOLVERS[name]


def solve(
    n: int | None = None,
    solver: Solver | type[Solver] | str = "rank_ga",
    *,
    index: str = CONNECTED,
    host: HostLike = None,
    seed: int = 0,
    budget: Budget | None = None,
    start: Coloring | str | PathLike[str] | None = None,
    progress: Callable[[Progress], object] | None = None,
    diagnostics: bool = False,
) -> Result:
    """Search for a connected and complete colouring of K_n with many colours, or for another index or host.

    `index` is "connected", "pseudoachromatic", "achromatic" or "arboricity". `host` stands in place of n: a name such
    as "K5,5", a file, or a networkx graph.

    `solver` is a solver's name or its settings, such as `RankGA(population=8)`. `start` is a colouring of K_n, K_(n−1)
    or K_(n+1) to begin from, or a file that holds one; if it is not valid, it is repaired, with a warning. The same
    seed and `budget.steps` give the same colouring. Ctrl-C ends the run, and the result is the best colouring so far.
    With `diagnostics`, the Rank GA adds to the metrics that `progress` receives.
    """
    kind = solver_class(solver) if isinstance(solver, str) else solver
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function that takes a Progress, got {progress!r}")
    check_choice("diagnostics", diagnostics, (True, False))
    n, problem = problem_at(n, index, host)
    if isinstance(start, str | PathLike):
        start = load_start(start, problem)
    elif isinstance(start, Coloring):
        start = _repaired(start, problem)
    spec = RunSpec(
        n=n,
        problem=problem,
        solver=kind() if isinstance(kind, type) else kind,
        seed=seed,
        budget=Budget() if budget is None else budget,
        start=start,
    )
    with _noticing_ctrl_c() as pressed:
        return run(spec, Observer(progress=progress, interrupted=pressed.is_set, diagnostics=diagnostics))


def run(spec: RunSpec, observer: Observer) -> Result:
    """Check a run and drive it to its end. Every search goes through here: `solve`, tracked runs and hunts."""
    check_run(spec)
    return drive(spec, upper_bound(spec.n, spec.problem).value, observer)


def load_start(path: str | PathLike[str], problem: Problem) -> Coloring:
    """The colouring in a file, repaired if it is not valid."""
    return _repaired(load(path, index=problem.index, host=problem.host), problem)


def _repaired(start: Coloring, problem: Problem) -> Coloring:
    """The start itself if it is valid, or of another graph, which `check_run` refuses. Else its repair, with a note."""
    verdict = verify(start, index=problem.index)
    hosts = [problem.host, *(part.host for part in problem.parts())]
    if verdict or start.problem.host not in hosts or start.n > MAX_PLANES_N + 1:
        return start
    found = repair(start.for_index(problem.index))
    warnings.warn(
        f"start is not a valid colouring{for_index(problem)} ({fault_counts(verdict)}), so it was repaired: edges "
        f"recoloured {len(found.changes)}, k={found.coloring.k} of {start.k}. `kcolor verify --repair` lists them.",
        Note,
        stacklevel=1,
    )
    return found.coloring


def check_run(spec: RunSpec) -> None:
    """Raise `InputError` for a run that cannot start."""
    n, start, problem = spec.n, spec.start, spec.problem
    check_int("n", n, 2, MAX_PLANES_N)
    check_int("seed", spec.seed, 0)
    if not isinstance(spec.budget, Budget):
        raise InputError(f"budget must be a Budget, such as Budget(seconds=5), got {spec.budget!r}")
    if spec.planned_steps is not None:
        check_int("planned_steps", spec.planned_steps, 1)
    check_settings(spec.solver, n, problem)
    if spec.budget.target is not None:
        _check_target(n, problem, spec.budget.target)
    if start is None:
        return
    if not isinstance(start, Coloring):
        raise InputError(f"start must be a Coloring or the name of a file, got a {type(start).__name__}")
    start = start.for_index(problem.index)
    if start.problem not in problem.parts():
        raise InputError(
            f"start must colour {problem.graph_name(n)}, got a colouring of {start.problem.graph_name(start.n)}"
        )
    if abs(start.n - n) > 1:
        raise InputError(f"start must be a colouring of n={n - 1}, {n} or {n + 1}, got one of n={start.n}")
    if not verify(start):
        raise InputError(f"start must be a valid colouring{for_index(problem)}; `kcolor verify` names its faults")


@cache  # a run is checked several times, and a study has many runs, but one note is enough
def _check_target(n: int, problem: Problem, target: int) -> None:
    """Refuse a target that cannot be reached. One that only our own bounds rule out is noted, as they may fall."""
    upper = upper_bound(n, problem)
    most = _lasting_upper(n, problem, upper)
    if target > most.value:
        raise InputError(
            f"budget.target must be from 1 to {most.value} at n={n}, got {target}: "
            f"no colouring has more colours ({most.source})"
        )
    if target > upper.value:
        warnings.warn(
            f"budget.target={target} cannot be reached at n={n}: no colouring has more than {upper.value} colours "
            f"({upper.source}, not peer-reviewed). The run ends there, or with its budget.",
            Note,
            stacklevel=1,
        )


def _lasting_upper(n: int, problem: Problem, upper: Bound) -> Bound:
    """A bound that no later release will lower, so that a target which is accepted once stays so."""
    if problem.host or upper.published:
        return upper
    if problem.is_default:
        return upper if n <= _LAST_SETTLED_N else published_upper(n)
    return Bound(smallest_class_bound(n), "counting")


@contextmanager
def _noticing_ctrl_c() -> Iterator[threading.Event]:
    """Turn Ctrl-C into a flag, so that it never lands in the middle of a chunk."""
    pressed = threading.Event()
    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if ours:
        signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield pressed
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
