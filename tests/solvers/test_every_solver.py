"""The one suite that every solver passes."""

import os
import signal
from functools import cache

import pytest

from kcolor import Anneal, Budget, Coloring, InputError, Problem, RankGA, best_known, check_solver, solve, verify
from kcolor.api.solvers import SOLVERS, run, solver_class
from kcolor.model.resize import resize
from kcolor.search.checkpoint import Checkpoint
from kcolor.search.loop import Observer
from kcolor.search.running import RunningSearch
from kcolor.search.values import RunSpec

EXACT = {2: 1, 3: 3, 4: 4, 5: 6, 6: 7, 7: 10}
SHORT = Budget(steps=20_000)
every_solver = pytest.mark.parametrize("name", SOLVERS)


def spec_of(name, **more):
    """A short run at n = 20, for ψ_c if the solver does that."""
    return RunSpec(n=20, problem=Problem(index_of(name)), solver=solver_class(name)(), budget=SHORT, **more)


def index_of(name):
    return {"orbits": "pseudoachromatic", "cycles": "arboricity"}.get(name, "connected")


def search(n, name, **more):
    return solve(n, name, index=index_of(name), **more)


@cache
def some_coloring(n):
    return solve(n, "rank_ga", budget=Budget(steps=200_000)).coloring


@pytest.mark.parametrize("name", ["rank_ga", "ga", "ea", "anneal", "memetic", "auto"])
@pytest.mark.parametrize("n", EXACT)
def test_search_finds_the_exact_values_and_stops_there(name, n):
    result = search(n, name, seed=1, budget=Budget(steps=50_000_000))
    assert (result.k, result.stopped_by) == (EXACT[n], "upper_bound")


@every_solver
@pytest.mark.parametrize("n", [17, pytest.param(33, marks=pytest.mark.slow), pytest.param(64, marks=pytest.mark.slow)])
def test_a_run_reports_verified_progress_and_keeps_its_step_budget(name, n):
    reports = []
    result = search(n, name, budget=SHORT, progress=reports.append)
    assert verify(result.coloring).valid and result.coloring.n == n and result.k > (8 if name == "random" else 10)
    assert 19_000 < result.steps <= 20_000 and result.stopped_by == "steps"
    ks = [each.k for each in reports if each.improved]
    assert ks == sorted(set(ks)) and ks[-1] == result.k
    assert len(reports[-1].metrics) > 1 and "fitness_best" in RunningSearch(spec_of(name)).raw.metrics()
    assert result.coloring.provenance["steps"] == result.steps


@pytest.mark.slow
@every_solver
def test_it_passes_the_public_checks(name):
    check_solver(name, index=index_of(name), n=20, steps=20_000)
    assert len({search(20, name, seed=seed, budget=SHORT).coloring for seed in (0, 1)}) == 2


@every_solver
def test_a_target_ends_the_run_at_the_coloring_that_reached_it(name):
    first = search(20, name, budget=SHORT)
    longer = search(20, name, budget=Budget(steps=10**9, target=first.k))
    assert (longer.coloring, longer.steps, longer.stopped_by) == (first.coloring, first.found_at_steps, "target")


@every_solver
def test_a_time_budget_ends_the_run(name):
    assert search(40, name, budget=Budget(seconds=0.05, steps=10**12)).stopped_by == "seconds"


@every_solver
@pytest.mark.parametrize("start_n", [19, 20, 21])
def test_a_warm_start_is_never_lost(name, start_n):
    start = best_known(start_n, index="arboricity") if name == "cycles" else some_coloring(start_n)
    floor = resize(start, 20)
    assert floor.k >= {19: start.k + 1, 20: start.k, 21: start.k // 2}[start_n]
    assert search(20, name, budget=Budget(steps=50), start=start).k >= floor.k


@pytest.mark.parametrize("name", ["rank_ga", "ga", "ea", "random", "anneal", "memetic"])
def test_the_search_itself_begins_at_the_warm_start(name):
    """The loop keeps a start even if the search ignores it."""
    start = some_coloring(20)
    assert solver_class(name)().begin(20, 0, start).metrics()["fitness_best"] > start.k - 1


def cut_short(spec, checkpoint, steps):
    reports = []
    return run(
        spec, Observer(progress=reports.append, interrupted=lambda: reports[-1].steps > steps, checkpoint=checkpoint)
    )


@every_solver
def test_a_checkpoint_resumes_to_the_same_coloring(name, tmp_path):
    spec, checkpoint = (
        spec_of(name, seed=3),
        Checkpoint(tmp_path / "run.npz"),
    )
    cut, reports = cut_short(spec, checkpoint, 500), []
    assert cut.stopped_by == "interrupt"
    result, whole = run(spec, Observer(progress=reports.append, checkpoint=checkpoint)), run(spec, Observer())
    assert reports[0].steps == cut.steps
    assert (result.coloring, result.steps, result.found_at_steps) == (whole.coloring, whole.steps, whole.found_at_steps)
    assert "start_k" not in result.coloring.provenance


def test_another_versions_checkpoint_is_a_warm_start_and_says_so(tmp_path):
    checkpoint = Checkpoint(tmp_path / "run.npz")
    cut = cut_short(RunSpec(n=20, solver=Anneal(), budget=SHORT), checkpoint, 10_000)
    result = run(RunSpec(n=20, solver=RankGA(), budget=SHORT), Observer(checkpoint=checkpoint))
    assert result.k >= cut.k == result.coloring.provenance["start_k"]
    assert cut.steps < result.steps <= 20_000


@pytest.mark.parametrize("kept", [0, 0.01, 0.5, 0.99])
def test_a_checkpoint_that_was_cut_short_starts_afresh(kept, tmp_path):
    spec, checkpoint = RunSpec(n=20, solver=Anneal(), budget=SHORT), Checkpoint(tmp_path / "run.npz")
    cut_short(spec, checkpoint, 500)
    data = checkpoint.path.read_bytes()
    checkpoint.path.write_bytes(data[: int(kept * len(data))])
    assert run(spec, Observer(checkpoint=checkpoint)).coloring == run(spec, Observer()).coloring


@every_solver
def test_each_mark_gets_a_report_from_the_last_move_before_it(name):
    reports, marks = [], (1, 50, 51, 999, 12_345, 20_000)
    spec = spec_of(name)
    assert run(spec, Observer(progress=reports.append, marks=marks)).coloring == run(spec, Observer()).coloring
    stride = {"rank_ga": 39, "ga": 19}.get(name, 1)
    assert {mark - mark % stride for mark in marks} <= {each.steps for each in reports}


def test_colorings_below_least_k_are_not_reported():
    spec, reports = RunSpec(n=20, solver=RankGA(), budget=SHORT), []
    assert run(spec, Observer(progress=reports.append, least_k=12)).coloring == run(spec, Observer()).coloring
    assert [each.k for each in reports if each.improved][:2] == [1, 12]


def test_ctrl_c_returns_the_best_so_far():
    def press(progress):
        if progress.k >= 20:
            os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    result = solve(20, budget=Budget(seconds=100), progress=press)
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    assert result.stopped_by == "interrupt" and result.k >= 20


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 1}, "n must be a whole number from 2 to 128"),
        ({"n": 65}, "n must be a whole number from 2 to 64"),
        ({"n": 9, "solver": "tabu"}, "solver must be one of"),
        ({"n": 9, "solver": {}}, "solver must be a name or settings"),
        ({"n": 9, "seed": -1}, "seed must"),
        ({"n": 9, "budget": 5}, "budget must be a Budget"),
        ({"n": 9, "start": "absent.json"}, "absent.json"),
        ({"n": 9, "start": [0, 1, 2]}, "start must be a Coloring"),
        ({"n": 9, "diagnostics": "no"}, "diagnostics must be"),
        ({"n": 9, "progress": True}, "progress must be a function"),
        ({"n": 7, "budget": Budget(target=11)}, "budget.target must be from 1 to 10"),
        ({"n": 9, "start": Coloring(3, (0, 1, 2))}, "n=8, 9 or 10"),
        ({}, "give n, or a host"),
        ({"n": 9, "index": "chromatic"}, "index must be one of connected, pseudoachromatic, achromatic"),
        ({"n": 9, "host": "petersen"}, "the host has 10 vertices, but n is 9"),
        ({"host": 5}, "host must be a name"),
        ({"host": "own"}, "name that file as host"),
        ({"n": 65, "solver": "auto", "index": "achromatic"}, "from 2 to 64"),
        ({"n": 9, "solver": "orbits"}, "needs index=achromatic"),
        ({"n": 9, "solver": "anneal", "index": "achromatic"}, "needs index=connected"),
        ({"host": "Q4", "solver": "planes"}, "solver=planes does only ψ_c of a complete graph, not host=Q4"),
        ({"n": 9, "solver": "memetic", "index": "achromatic"}, "solver=auto does any"),
        ({"host": "C4", "start": Coloring(4, (0,) * 6)}, "start must colour C4"),
        ({"n": 12, "index": "pseudoachromatic", "budget": Budget(target=34)}, "from 1 to 33"),
        ({"host": "C9", "budget": Budget(target=4)}, "from 1 to 3"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        solve(**arguments)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("index", "start", "k"), [("connected", Coloring(4, range(6)), 4), ("achromatic", Coloring(3, (0, 0, 0)), 3)]
)
def test_an_invalid_start_is_repaired_with_a_note_and_never_reaches_a_search(index, start, k):
    with pytest.warns(UserWarning, match=f"start is not a valid colouring.* k={k} of {start.k}"):
        assert solve(start.n, index=index, start=start, budget=Budget(steps=1)).k == k
    with pytest.raises(InputError, match="start must be a valid colouring"):
        run(RunSpec(n=start.n, solver=RankGA(), start=start, problem=Problem(index)), Observer())


def test_a_target_that_only_a_new_bound_rules_out_is_noted():
    with pytest.warns(UserWarning, match="budget.target=33 cannot be reached"):
        solve(12, index="pseudoachromatic", budget=Budget(steps=100, target=33))


@pytest.mark.parametrize("n", [3, 4, 5, 8, 13])
def test_resizing_keeps_a_coloring_valid(n):
    coloring = some_coloring(n)
    smaller, larger = resize(coloring, n - 1), resize(coloring, n + 1)
    assert verify(smaller) and smaller.n == n - 1
    assert verify(larger) and (larger.n, larger.k) == (n + 1, coloring.k + 1)
