"""A user's selection, crossover and first population, and own functions in the rivals."""

import sys
from dataclasses import replace
from statistics import fmean

import numpy as np
import pytest

from kcolor import EA, GA, Budget, Coloring, OwnCodeError, RandomSearch, RankGA, check_solver, solve
from tests.search.conftest import write
from tests.solvers.genetic import paper_as_own
from tests.solvers.genetic.test_operators import assert_fitness_is_the_twins, genomes
from tests.solvers.genetic.test_own_functions import SHORT, course
from tests.solvers.genetic.test_rivals import advanced

__all__ = ["write"]
pytestmark = pytest.mark.slow  # each function takes a second to compile


@pytest.mark.parametrize("shipped", [GA(restart_after=3000), EA(offspring=3), RandomSearch(), RankGA()])
def test_the_shipped_functions_as_a_users_take_the_shipped_course(shipped):
    own = {"init": paper_as_own.init, "fitness": paper_as_own.fitness, "params": paper_as_own.WEIGHTS}
    if hasattr(shipped, "mutation"):
        own["mutation"] = paper_as_own.jumping_mutation
    assert course(9, replace(shipped, **own)) == course(9, shipped)


def tournament(x):
    for place in range(len(x.chosen)):
        one, other = x.rng.integers(len(x.fitness)), x.rng.integers(len(x.fitness))
        x.chosen[place] = other if x.fitness[other] > x.fitness[one] else one


@pytest.mark.parametrize("shipped", [RankGA(selection="tournament"), GA(tournament_size=2, elitism=3)])
def test_a_tournament_as_a_users_takes_the_shipped_course(shipped):
    assert course(9, replace(shipped, selection=tournament)) == course(9, shipped)


def test_the_papers_selection_and_crossover_as_a_users_do_as_well():
    shipped = RankGA(palette=30, grow_palette=False)
    own = replace(shipped, selection=paper_as_own.selection, crossover=paper_as_own.crossover, params={"pressure": 3.0})

    def mean_fitness(settings):
        return fmean(advanced(settings, 10, seed, 15).metrics()["fitness_best"] for seed in range(300))

    assert mean_fitness(own) == pytest.approx(mean_fitness(shipped), abs=0.2)
    assert abs(mean_fitness(replace(shipped, crossover="none")) - mean_fitness(shipped)) > 0.5
    check_solver(replace(own, palette=2, grow_palette=True, init=paper_as_own.init), n=9)


def only_the_second(x):
    x.second[0] = (x.second[0] + 1) % x.palette
    x.second[1], x.second[2] = x.rank, x.n


def test_a_crossover_gets_neighbors_and_only_what_it_changed_is_evaluated():
    settings = RankGA(population=5, palette=20, crossover=only_the_second, selection="none", mutation="none")
    search = settings.begin(8, 0, None)
    expected = genomes(search)
    for rank in 0, 2:
        expected[rank + 1][:3] = (expected[rank + 1][0] + 1) % 20, rank, 8
    search.advance(5)
    assert sorted(genomes(search)) == sorted(expected) and search.evaluations == 2
    assert_fitness_is_the_twins(search, 8, settings)


def stars(x):
    x.colors[:] = np.minimum(x.ends[:, 0], x.place) * x.params.gap


@pytest.mark.parametrize("grows", [True, False])
def test_the_palette_grows_to_hold_the_first_population(grows):
    settings = RankGA(init=stars, params={"gap": 10}, population=6, grow_palette=grows)
    search = settings.begin(9, 0, None)
    assert (search.best_k, search.metrics()["palette"]) == (6, 51)
    assert_fitness_is_the_twins(search, 9, settings)
    assert settings.begin(9, 0, Coloring(9, [0] * 36)).best_k == 1  # a warm start comes first


def test_random_search_draws_every_individual_from_a_users_init():
    result = solve(12, RandomSearch(init=stars, params={"gap": 1}), budget=Budget(steps=100))
    assert (result.k, result.found_at_steps) == (11, 11)


def chooses_too_far(x):
    x.chosen[2] = len(x.fitness)


def changes_the_fitness(x):
    x.fitness[0] = 0


def crosses_outside(x):
    x.second[4] = x.palette


def crosses_past_the_end(x):
    x.first[len(x.first)] = 0


def begins_outside(x):
    x.colors[1] = 512


def writes_nan(x):
    x.colors[0] = np.nan


def writes_infinity(x):
    x.colors[1:3] = np.exp(np.full(2, 1000.0 * x.n))


def fills_with_nan(x):
    x.colors.fill(np.nan)


def scores_by_writing(x):
    x.colors[0] = 0
    return x.used


def misspells(x):
    return x.use


@pytest.mark.parametrize(
    ("role", "function", "summary", "place"),
    [
        ("selection", chooses_too_far, "set chosen[2] to 20, but the places are 0 to 19", "in chooses_too_far"),
        ("selection", changes_the_fitness, "it may change chosen and memory of its argument", "x.fitness[0] = 0"),
        ("crossover", crosses_outside, "set second[4] to 3, but the palette is 0 to 2", "in crosses_outside"),
        ("crossover", crosses_past_the_end, "IndexError", "x.first[len(x.first)] = 0"),
        ("init", begins_outside, "set colors[1] to 512, but a colour must be from 0 to 511", "in begins_outside"),
        ("mutation", writes_nan, "cannot convert float NaN", "x.colors[0] = np.nan"),
        ("mutation", writes_infinity, "NaN or infinity", "in writes_infinity"),
        ("init", fills_with_nan, "cannot convert float NaN", "x.colors.fill(np.nan)"),
        ("fitness", scores_by_writing, "it may change memory of its argument", "x.colors[0] = 0"),
        ("fitness", misspells, "'use' of type Individual; its fields are used,", "return x.use"),
    ],
)
def test_a_fault_names_the_function_and_the_place(role, function, summary, place):
    with pytest.raises(OwnCodeError) as caught:
        solve(9, RankGA(**{role: function}), budget=SHORT)
    first, *rest = str(caught.value).splitlines()
    assert first.startswith(f"the {role} {__name__}.{function.__name__} ") and summary in first
    assert place in "\n".join(rest)


def test_a_finite_float_is_cut_to_a_color_as_in_numpy():
    def by_floats(x):
        table = {}
        table[0] = np.nan
        x.colors[:] = np.minimum(x.ends[:, 0], 3) + 0.5

    assert RankGA(init=by_floats).begin(9, 0, None).best_k == 4


@pytest.mark.parametrize("decorator", ["", "@numba.njit"])
def test_a_value_changed_in_a_session_counts_at_any_depth(decorator, write):
    write("own.py", "import knobs, helper\ndef f(x): return knobs.W + helper.g()")
    write("helper.py", f"import knobs, numba\n{decorator}\ndef g(): return 10 * knobs.V")
    write("knobs.py", "W = V = 1")

    def fitness():
        return RankGA(fitness="own.f").begin(6, 0, None).metrics()["fitness_best"]

    assert fitness() == 11
    sys.modules["knobs"].W = 2
    assert fitness() == 12
    sys.modules["knobs"].V = 3
    assert fitness() == 32
    write("knobs.py", "W = V = 4")
    assert fitness() == 44
