"""The diagnostics, on cases whose answer is known in advance."""

import io
from itertools import combinations
from statistics import fmean, pstdev

import numpy as np
import pytest
from PIL import Image

from kcolor import Budget, Coloring, InputError, RankGA, solve
from kcolor.api.solvers import run
from kcolor.render.diagnostics import diagnostics_figure, diagnostics_png
from kcolor.search.checkpoint import Checkpoint
from kcolor.search.loop import Observer
from kcolor.search.values import RunSpec
from kcolor.solvers.genetic.population import CROSSOVER, MUTATION, NEW_POPULATION, paint
from tests.solvers.genetic import twin
from tests.solvers.genetic.test_operators import genomes

SHORT = Budget(steps=20_000)


def own(metrics):
    return {key.removeprefix("diagnostics."): value for key, value in metrics.items() if key.startswith("diagnostics.")}


def reports_of(n, solver, **options):
    reports = []
    solve(n, solver, progress=reports.append, **{"budget": SHORT, "diagnostics": True} | options)
    return reports


def counts(metrics):
    return {key: value for key, value in own(metrics).items() if key.startswith(("mutation", "cross")) and value}


@pytest.mark.parametrize(
    "solver", [RankGA(), RankGA(population=3, restart_after=900), RankGA(population=300), "anneal"]
)
def test_diagnostics_change_no_course(solver):
    off, on = (reports_of(12, solver, diagnostics=flag) for flag in (False, True))
    assert [(r.steps, r.coloring) for r in on if r.improved] == [(r.steps, r.coloring) for r in off if r.improved]
    assert off[-1].metrics.items() <= on[-1].metrics.items() and not own(off[-1].metrics)
    assert len(own(on[-1].metrics)) in ([0] if solver == "anneal" else range(17, 25))


def test_the_population_is_described_as_plain_python_would():
    search = RankGA(population=6, palette=14).begin(8, 0, None)
    search.enable_diagnostics()
    values, ranked = own(search.metrics()), genomes(search)
    best = ranked[0]

    def distance(first, second):
        return fmean(a != b for a, b in zip(first, second, strict=True))

    terms = [*twin.faults(8, best), pstdev(map(best.count, set(best))), fmean(best)]
    assert len(set(terms)) == 5
    assert [values[f"term.{name}"] for name in ("used", "unmet_pairs", "split_classes", "std", "avg")] == pytest.approx(
        terms
    )
    assert values["diversity"] == pytest.approx(fmean(distance(*pair) for pair in combinations(ranked, 2)))
    fifths = ranked[:1], ranked[1:2], ranked[2:3], ranked[3:4], ranked[4:]
    expected = [fmean(distance(best, each) for each in fifth) for fifth in fifths]
    assert [values[f"distance.fifth_{fifth}"] for fifth in range(1, 6)] == pytest.approx(expected)


def stars_at_one_rank(m):
    """Each vertex's edges to later vertices are a class, as far as the palette goes. That is always valid."""
    if m.rank == m.params.rank:
        for edge in range(len(m.colors)):
            m.colors[edge] = min(m.ends[edge, 0], m.palette - 1)


def stars_alone(f):
    """Only the stars have any fitness, so that no mix of two individuals is fitter than both."""
    for edge in range(len(f.colors)):
        if f.colors[edge] != min(f.ends[edge, 0], f.used - 1):
            return 0
    return f.used


@pytest.mark.slow
@pytest.mark.parametrize(("rank", "fifth"), [(1, 1), (3, 1), (4, 2), (11, 3), (15, 4), (19, 5)])
def test_the_one_rank_that_can_improve_gets_all_the_credit(rank, fifth):
    settings = RankGA(mutation=stars_at_one_rank, fitness=stars_alone, params={"rank": rank})
    start = Coloring(9, [0] * 36)
    first, *rises = (each for each in reports_of(9, settings, start=start, budget=Budget(target=8)) if each.improved)
    assert own(first.metrics)["k_operator"] == NEW_POPULATION and "k_rank" not in own(first.metrics)
    origins = [[own(each.metrics)[key] for key in ("k", "k_operator", "k_rank")] for each in rises]
    assert origins == [[k, MUTATION, rank] for k in range(2, 9)]
    assert counts(rises[-1].metrics) == {f"mutation.fifth_{fifth}": 7}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_the_one_crossover_that_can_improve_gets_all_the_credit(seed):
    """Nothing mutates, and all have one colour but the worst, which has a second on two edges that do not touch."""
    settings = RankGA(mutation=stars_at_one_rank, params={"rank": 0}, selective_pressure=1)
    search = settings.begin(9, seed, Coloring(9, [0] * 36))
    search.enable_diagnostics()
    worst = search.state.order[-1]
    for u, v in (0, 1), (2, 3):
        paint(search.state.population, worst, u, v, 1, 2)
    search.state.fitness[worst] = 0
    search.advance(10_000)
    values = own(search.metrics())
    assert (values["k"], values["k_operator"], values["k_rank"]) == (2, CROSSOVER, 18)
    assert counts(search.metrics()) == {"crossover.fifth_5": 1}


def test_a_resumed_run_keeps_its_counts_and_invents_no_origin(tmp_path):
    spec, whole = RunSpec(n=12, solver=RankGA(), budget=SHORT), reports_of(12, RankGA())
    for before in True, False:
        checkpoint, reports = Checkpoint(tmp_path / f"{before}.npz"), []
        observer = {"checkpoint": checkpoint, "progress": reports.append}
        run(spec, Observer(**observer, diagnostics=before, interrupted=lambda seen=reports: seen[-1].k >= 10))
        reports.clear()
        assert run(spec, Observer(**observer, diagnostics=True)).coloring == whole[-1].coloring
        assert ("k_operator" in own(reports[0].metrics)) == before
        assert (counts(reports[-1].metrics) == counts(whole[-1].metrics)) == before


@pytest.mark.slow
def test_the_figure_shows_each_rise_once_and_the_last_counts():
    def point(step, k, operator, rank, count):
        values = {"diversity": 0.5, "k": k, "k_operator": operator, "k_rank": rank, "mutation.fifth_2": count}
        return step, {f"diagnostics.{name}": value for name, value in values.items()}

    points = [point(9, 3, MUTATION, 4, 1), point(30, 4, CROSSOVER, 7, 6), point(20, 3, MUTATION, 4, 2), (40, {"k": 4})]
    *_, origins, totals = diagnostics_figure(points).axes
    drawn = {line.get_label(): line.get_xydata().tolist() for line in origins.lines}
    assert drawn == {"mutation": [[9, 4]], "crossover": [[30, 7]]}
    assert [(round(bar.get_center()[0]), bar.get_height()) for bar in totals.patches] == [(1, 6)]


@pytest.mark.slow
def test_a_run_that_ends_at_step_0_has_a_picture_and_one_without_diagnostics_has_none():
    (only,) = reports_of(2, RankGA())
    assert np.asarray(Image.open(io.BytesIO(diagnostics_png([(0, only.metrics)])))).std() > 0
    with pytest.raises(InputError, match="no diagnostics"):
        diagnostics_png([(0, {"fitness_best": 1.0})])
