from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest
import yaml

from kcolor import Budget, Coloring, InputError, best_known, solve, verify
from kcolor.bounds.projective import line_packing_limit, lines, point_count
from kcolor.model.resize import resize
from kcolor.search.checkpoint import Checkpoint, Tally
from kcolor.search.protocols import settings_of
from kcolor.solvers.auto import Auto
from kcolor.solvers.sets import Anneal, Memetic, Planes
from kcolor.solvers.sets.forests import class_capacity
from kcolor.solvers.sets.planes import PlanesRules, PlanesSearch
from kcolor.solvers.sets.set_search import BEST_K, FAULTS, K, span_all, vertex_sets
from tests.solvers.sets.reference import checked_missing, members, state_with

CONF = Path(__file__).parents[3] / "conf"


def run_to(search, steps):
    while search.steps < steps:
        search.advance(steps)
    return search


def sets_of(search):
    state = search.state.search
    return [set(members(word)) for word in state.packing.sets[: state.counts[K]].tolist()]


@pytest.mark.parametrize("n", [2, 3, 5, 9, 20, 64])
def test_anneal_keeps_every_set_spanned_and_counts_the_unmet_pairs(n):
    search = Anneal(temperature=0.4).begin(n, n, None)
    for steps in 1, 50, 2000, 5000:
        sets = sets_of(run_to(search, steps))
        assert checked_missing(search.state.search.packing, len(sets)) == 0
        assert search.metrics()["unmet_pairs"] == sum(not a & b for a, b in combinations(sets, 2))


@pytest.mark.parametrize("n", [7, 13, 18, 26, 35, 64, pytest.param(70, marks=pytest.mark.long)])
def test_planes_keeps_a_line_in_every_set_and_a_largest_packing(n):
    solver = Planes(patience=1000, temperature=0.2)
    search, plane = solver.begin(n, n, None), lines(solver.order_for(n))
    for steps in 1, 300, 4000, 12_000:
        sets = sets_of(run_to(search, steps))
        assert all(any(map(vertices.issuperset, plane)) for vertices in sets)
        fewest = span_all(state_with(n, sets))
        state = search.state.search
        assert state.counts[FAULTS] == checked_missing(state.packing, len(sets)) == fewest


@pytest.mark.parametrize("solver", [Anneal(), Planes(patience=1000)])
def test_the_course_does_not_depend_on_the_chunks(solver):
    whole, cut = run_to(solver.begin(17, 3, None), 20_000), solver.begin(17, 3, None)
    for steps in [*range(0, 20_000, 37), 20_000]:
        run_to(cut, steps)
    assert (sets_of(cut), cut.best()) == (sets_of(whole), whole.best())


def test_a_generation_of_memetic_clones_the_best_and_drops_the_worst():
    search = Memetic(population=3, selective_pressure=2, mutation_steps=200, local_steps=500).begin(20, 0, None)
    generation = 3 * 500 + 0 + 100 + 200
    for count in range(1, 6):
        best_k = run_to(search, count * generation - 1).best_k
        state = run_to(search, count * generation).state
        ladders = [state.individuals[slot] for slot in state.order]
        first, second, third = (state.packing.sets.tolist() for state in ladders)
        assert first == second != third  # the clone numbers are 2, 1 and 0
        assert ladders[0].counts[BEST_K] == search.best_k >= best_k
        assert all(checked_missing(state.packing, state.counts[K]) == 0 for state in ladders)


def test_memetic_resumes_in_any_turn_and_any_chunks(tmp_path):
    solver, checkpoint = Memetic(mutation_steps=90, local_steps=300), Checkpoint(tmp_path / "run.npz")
    whole, cut = run_to(solver.begin(17, 3, None), 9000), solver.begin(17, 3, None)
    for steps in range(0, 4000, 37):
        run_to(cut, steps)
    checkpoint.save(cut, Tally(cut.best()))
    resumed = solver.begin(17, 3, None)
    assert checkpoint.restore(resumed)
    assert (run_to(resumed, 9000).best(), resumed.metrics()) == (whole.best(), whole.metrics())


@pytest.mark.parametrize(
    ("n", "k"), [(5, 6), (7, 10), (9, 14), (13, 26), (20, 48), (30, 88), pytest.param(43, 155, marks=pytest.mark.slow)]
)
def test_auto_reaches_from_scratch(n, k):
    assert solve(n, Auto(), budget=Budget(steps=5_000_000, target=k)).k == k


@pytest.mark.parametrize("solver", [Anneal(), Memetic(local_steps=300), Planes()])
@pytest.mark.parametrize("start_n", [24, 25, 26])
def test_a_start_is_a_floor(solver, start_n):
    search = solver.begin(25, 0, best_known(start_n))
    floor = search.best_k
    assert search.best() == resize(best_known(start_n), 25)
    assert floor >= {24: 64, 25: 67, 26: 64}[start_n]
    verdict = verify(run_to(search, 3000).best())
    assert verdict
    assert verdict.k == search.best_k >= floor


def test_planes_keeps_the_classes_of_a_start_on_its_own_plane():
    start = solve(20, Planes(), budget=Budget(target=46, steps=10**6)).coloring
    assert sets_of(Planes().begin(20, 1, start)) == vertex_sets(start)


@pytest.mark.long  # every search above n = 64 is, since its kernels take half a minute to compile
@pytest.mark.parametrize("n", [65, 100, 128])
def test_auto_comes_near_the_limit_in_a_few_leaps(n):
    limit, reports = line_packing_limit(Planes().order_for(n), n), []
    result = solve(n, "auto", budget=Budget(steps=200_000, target=limit - 15), progress=reports.append)
    assert result.stopped_by == "target" and sum(report.improved for report in reports) <= 5


def test_a_leap_takes_three_quarters_of_the_gap_and_is_halved_when_it_stalls():
    """Classes that hold a line of this plane number at most 249."""
    search, planned = (
        PlanesSearch(60, 0, None, lines(7), PlanesRules(0.1, 0.8, 0.35, patience=300, leap_towards=300)),
        [],
    )
    while search.best_k <= 225 and search.steps < 10_000:
        search.advance(search.steps + 100)
        planned.append(int(search.state.search.counts[K]))
    assert list(dict.fromkeys(planned))[:4] == [225, 225 + 57, 225 + 29, 225 + 15]


@pytest.mark.long
def test_a_search_above_64_resumes_in_any_chunks_and_goes_on_from_a_start(tmp_path):
    solver, checkpoint = Planes(), Checkpoint(tmp_path / "run.npz")
    whole, cut = run_to(solver.begin(70, 3, None), 3000), solver.begin(70, 3, None)
    for steps in range(0, 1000, 37):
        run_to(cut, steps)
    checkpoint.save(cut, Tally(cut.best()))
    resumed = solver.begin(70, 3, None)
    assert checkpoint.restore(resumed)
    assert (sets_of(run_to(resumed, 3000)), resumed.best()) == (sets_of(whole), whole.best())
    assert sets_of(solver.begin(70, 0, whole.best())) == vertex_sets(whole.best())


def test_no_leap_overruns_the_arrays():
    for q in 2, 3, 4, 5, 7, 8, 9:
        assert all(line_packing_limit(q, n) < class_capacity(n) for n in range(point_count(q), 129))


@pytest.mark.parametrize(
    ("name", "most"), [("rank_ga", 64), ("anneal", 64), ("memetic", 64), ("planes", 128), ("auto", 128)]
)
def test_each_solver_has_its_largest_n(name, most):
    with pytest.raises(InputError, match=f"n must be a whole number from 2 to {most}"):
        solve(most + 1, name)


@pytest.mark.parametrize(
    ("solver", "changes"),
    [
        (Anneal(), {"temperature": 0.5, "transfer_share": 0.6}),
        (Planes(), {"order": 2, "temperature": 0.3, "plane_edge_cost": 0.1, "outer_edge_cost": 0.05, "patience": 1000}),
        (
            Memetic(local_steps=500),
            {"population": 3, "selective_pressure": 1, "mutation_steps": 50, "local_steps": 900, "temperature": 0.5},
        ),
        (Auto(), {"temperature_factor": 3}),
    ],
)
def test_every_setting_changes_the_course(solver, changes):
    def course(settings):
        search = settings.begin(20, 0, None)
        return [run_to(search, steps).metrics() for steps in range(1000, 20_000, 1000)], search.best()

    assert changes.keys() == settings_of(solver).keys()
    usual = course(solver)
    assert [key for key, value in changes.items() if course(replace(solver, **{key: value})) == usual] == []


def test_the_order_of_the_plane_is_the_one_that_the_docs_give():
    firsts = {Planes().order_for(n): n for n in range(128, 6, -1)}
    assert firsts == {2: 7, 3: 13, 4: 23, 5: 31, 7: 57, 8: 88, 9: 111}


def test_planes_goes_past_a_start_without_lines():
    start = solve(20, Anneal(), budget=Budget(target=30, steps=10**6)).coloring
    assert solve(20, Planes(), start=start, budget=Budget(target=48, steps=10**6)).k == 48


def test_anneal_shrinks_a_class_that_holds_every_edge():
    assert solve(9, Anneal(), start=Coloring(9, (0,) * 36), budget=Budget(target=13, steps=10**6)).k == 13


@pytest.mark.parametrize(
    "solver",
    [
        Anneal(temperature=1000, transfer_share=0.9),
        Anneal(temperature=0.001, transfer_share=0),
        Planes(temperature=1000, plane_edge_cost=0, outer_edge_cost=0, patience=1000),
        Planes(order=2, temperature=0.001, plane_edge_cost=1000, patience=1000),
        Memetic(population=64, selective_pressure=1e9, mutation_steps=0, local_steps=100),
        Memetic(population=2, selective_pressure=1, mutation_steps=10**9),
        Auto(temperature_factor=100),
    ],
)
def test_extreme_settings_end_within_their_budget(solver):
    result = solve(15, solver, budget=Budget(steps=5000))
    assert (result.steps, result.stopped_by) == (5000, "steps")


@pytest.mark.parametrize(
    ("kind", "key", "value"),
    [
        (Anneal, "temperature", 0),
        (Anneal, "transfer_share", 1),
        (Memetic, "population", 1),
        (Memetic, "local_steps", 1),
        (Planes, "order", 6),
        (Planes, "order", 11),
        (Planes, "temperature", float("nan")),
        (Planes, "plane_edge_cost", -1),
        (Planes, "outer_edge_cost", "low"),
        (Planes, "patience", 10),
        (Auto, "temperature_factor", 0),
    ],
)
def test_a_bad_setting_names_its_key(kind, key, value):
    with pytest.raises(InputError, match=f"solver.{key} must"):
        kind(**{key: value})


@pytest.mark.parametrize(
    ("solver", "n", "points"), [(Planes(), 6, 7), (Planes(order=5), 30, 31), (Planes(order=9), 90, 91)]
)
def test_the_plane_must_fit(solver, n, points):
    with pytest.raises(InputError, match=f"n must be from {points} to 128"):
        solver.check(n)


@pytest.mark.parametrize("solver", [Anneal(), Memetic(), Planes(), Auto()])
def test_the_config_holds_the_defaults_and_the_space_surrounds_them(solver):
    config, space = (
        yaml.safe_load((CONF / group / f"{solver.name}.yaml").read_text()) for group in ("solver", "space")
    )
    assert config == {"name": solver.name, **settings_of(solver)}
    assert all(ends["low"] <= config[key] <= ends["high"] for key, ends in space["params"].items())
