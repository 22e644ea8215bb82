"""The tests that every solver should pass, for a user's solver as for the shipped ones."""

import pickle
import tempfile
from dataclasses import replace
from pathlib import Path

from kcolor.api.solvers import check_run, run, solver_class
from kcolor.io.hosts import HostLike, problem_at
from kcolor.model.checks import InputError, check_int
from kcolor.model.coloring import Coloring
from kcolor.model.indices import CONNECTED
from kcolor.model.resize import resize
from kcolor.search.checkpoint import Checkpoint
from kcolor.search.loop import Observer
from kcolor.search.protocols import Solver, own_code_of, solver_name
from kcolor.search.running import RunningSearch
from kcolor.search.values import Budget, Progress, Result, RunSpec

_MOST_CHUNKS = 1000


def check_solver(
    solver: Solver | type[Solver] | str,
    *,
    n: int | None = None,
    steps: int = 5000,
    seed: int = 0,
    index: str = CONNECTED,
    host: HostLike = None,
) -> None:
    """Test a solver with some runs of `steps` steps on K_17, and raise `AssertionError` for the first rule it breaks.

    `n`, `index` and `host` choose another problem, as for `solve`.

    It must find more than one colour and keep its budget. The seed alone must decide its course, however the run is
    cut into chunks or resumed from its `state`. It must accept warm starts. A fault in its code raises `OwnCodeError`.
    """
    kind = solver_class(solver) if isinstance(solver, str) else solver
    n, problem = problem_at(17 if n is None and host is None else n, index, host)
    check_int("n", n, 4)
    spec = RunSpec(
        n=n, problem=problem, solver=kind() if isinstance(kind, type) else kind, seed=seed, budget=Budget(steps=steps)
    )
    check_run(spec)
    stride = RunningSearch(spec).stride
    if steps < 10 * stride:
        raise InputError(f"steps must leave room for ten moves, which take {10 * stride}, got {steps}")
    _check_settings(spec)
    whole = run(spec, Observer())
    _require(spec, whole.k > 1, f"found no colouring with two colours in {steps} steps")
    _require(spec, whole.steps <= steps, f"took {whole.steps} steps of {steps}: `advance` must not pass `until`")
    _check_course(spec, whole, stride)
    _check_checkpoint(spec, whole)
    _check_warm_starts(replace(spec, budget=Budget(steps=10 * stride)), whole.coloring)


def _check_settings(spec: RunSpec) -> None:
    """Require settings that runs can share and workers can be sent, unless their code has no importable name."""
    solver = spec.solver
    _require(spec, solver.__dataclass_params__.frozen, "must be a frozen dataclass")  # type: ignore[attr-defined]
    has_local_code = any("<" in getattr(each, "__qualname__", "") for each in own_code_of(solver))  # <locals>, <lambda>
    if not has_local_code:
        _require(spec, pickle.loads(pickle.dumps(solver)) == solver, "must equal a pickled copy of itself")


def _check_course(spec: RunSpec, whole: Result, stride: int) -> None:
    # Marks fix the chunks, which otherwise depend on the clock.
    steps = spec.budget.steps or 0
    moves_in_a_chunk = max(1, steps // stride // _MOST_CHUNKS)
    in_small_chunks = Observer(marks=range(stride, steps + 1, stride * moves_in_a_chunk))
    first, again = _course(spec, in_small_chunks), _course(spec, in_small_chunks)
    _require(spec, first == again, "gave two results for one seed: draw all random numbers from the seed")
    in_large_chunks = _course(spec, Observer(marks=[steps]))
    _require(
        spec,
        first == in_large_chunks and first[-1] == (whole.found_at_steps, whole.coloring),
        "depends on how a run is cut into calls of `advance`, which must return as soon as it has more colours",
    )


def _course(spec: RunSpec, observer: Observer) -> list[tuple[int, Coloring]]:
    """Each improvement, with its step."""
    reports: list[Progress] = []
    run(spec, replace(observer, progress=reports.append))
    return [(each.steps, each.coloring) for each in reports if each.improved]


def _check_checkpoint(spec: RunSpec, whole: Result) -> None:
    """Require an exact resume. The run is cut well before its last improvement, so that an incomplete state shows."""
    reports: list[Progress] = []
    half = whole.found_at_steps // 2
    with tempfile.TemporaryDirectory() as folder:
        saving = Observer(checkpoint=Checkpoint(Path(folder, "run.npz")))
        until_half = replace(saving, progress=reports.append, interrupted=lambda: reports[-1].steps >= half)
        cut = run(spec, until_half)
        resumed = run(spec, saving)
    _require(spec, cut.steps <= resumed.steps <= (spec.budget.steps or 0), "miscounts its steps after a checkpoint")
    if hasattr(RunningSearch(spec).raw, "state"):
        _require(
            spec,
            _outcome(resumed) == _outcome(whole) and "start_k" not in resumed.coloring.provenance,
            "does not resume exactly: `state` must be a tuple of arrays that hold all that changes, `steps` too",
        )


def _outcome(result: Result) -> tuple[Coloring, int, int]:
    return result.coloring, result.steps, result.found_at_steps


def _check_warm_starts(spec: RunSpec, found: Coloring) -> None:
    """Run from starts of each size. The loop keeps a start anyway, so only a fault or a false claim fails here."""
    for n in (spec.n,) if spec.problem.host else (spec.n - 1, spec.n, spec.n + 1):
        run(replace(spec, start=resize(found, n)), Observer())


def _require(spec: RunSpec, holds: bool, otherwise: str) -> None:
    if not holds:
        raise AssertionError(f"{solver_name(spec.solver)} {otherwise}")
