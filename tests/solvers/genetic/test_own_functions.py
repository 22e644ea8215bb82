"""A user's mutation and fitness in the Rank GA."""

import json
import pickle
from collections import Counter
from dataclasses import replace
from itertools import combinations, permutations

import numba
import numpy as np
import pytest

from kcolor import Budget, InputError, OwnCodeError, RankGA, solve
from kcolor.api.solvers import run
from kcolor.kernel.rng import new_rng
from kcolor.search.checkpoint import Checkpoint
from kcolor.search.loop import Observer
from kcolor.search.protocols import settings_of
from kcolor.search.values import RunSpec
from kcolor.solvers.genetic import rank_ga
from kcolor.solvers.genetic.generations import WITH_EXTRAS
from kcolor.solvers.genetic.operators import mutation_rates
from kcolor.solvers.genetic.own_arguments import Generator
from tests.solvers.genetic import paper_as_own
from tests.solvers.genetic.test_operators import genomes
from tests.solvers.test_every_solver import cut_short

RNG_HAS = "rng has only random(), integers(high), integers(low, high), choice(items) and shuffle(items)"
SHORT = Budget(steps=30_000)
compiles = pytest.mark.slow  # a second for each function


def course(n, settings):
    reports = []
    solve(n, settings, budget=SHORT, progress=reports.append)
    return [(each.steps, each.coloring) for each in reports if each.improved], reports[-1].metrics


@compiles
@pytest.mark.parametrize("n", [9, 40])
@pytest.mark.parametrize("shipped", [RankGA(), RankGA(avg="size", restart_after=2000, population=5)])
def test_the_papers_operators_as_a_users_take_the_shipped_course(n, shipped):
    mutation = {"mutation": f"{paper_as_own.__name__}.jumping_mutation"}
    fitness = {"fitness": paper_as_own.fitness, "params": paper_as_own.WEIGHTS}
    for own in mutation, fitness, mutation | fitness:
        assert course(n, replace(shipped, **own)) == course(n, shipped)
    assert len(rank_ga.evolve_with_extras.signatures) == 1  # one cached kernel serves every function


@compiles
def test_a_fitness_gets_the_colors_and_decides_the_ranking():
    def weighted(f):
        return f.params.sign * (f.colors * (f.ends[:, 0] + f.n * f.ends[:, 1])).sum()

    weights = [u + 6 * v for u, v in combinations(range(6), 2)]
    for sign, fittest in (1, 2), (-1, 0):
        search = RankGA(fitness=weighted, params={"sign": sign}, palette=3, grow_palette=False).begin(6, 0, None)
        while search.steps < 10_000:
            search.advance(20_000)
        assert genomes(search)[0] == [fittest] * 15
        assert search.state.fitness[search.state.order].tolist() == [sign * np.dot(g, weights) for g in genomes(search)]


@compiles
def test_a_mutation_gets_its_rank_and_rate_and_spares_the_best():
    def note(m):
        m.colors[:] = 0
        for edge in range(m.params["count"]):
            m.colors[edge] = (m.rank, int(m.rate * 500), m.n, m.palette - 1)[edge]

    search = RankGA(mutation=note, params={"count": 4}, population=5, palette=90).begin(9, 0, None)
    best, rates = genomes(search)[0], mutation_rates(5, 0.1, 36)
    rank_ga.mutate_all_but_the_best(search.state, search.rules, WITH_EXTRAS)
    assert genomes(search) == [best] + [[rank, int(rates[rank] * 500), 9, 89] + [0] * 32 for rank in range(1, 5)]


@compiles
def test_the_generator_is_even_and_the_same_when_compiled():
    def draws(rng):
        items = np.arange(3)
        rng.shuffle(items)
        return rng.integers(-2, 1), rng.choice((5, 7)), int(2 * rng.random()), (items[0], items[1], items[2])

    plain, compiled, twin = Generator(new_rng(1)), numba.njit(draws), Generator(new_rng(1))
    samples = [draws(plain) for _ in range(3000)]
    assert samples[:50] == [compiled(twin) for _ in range(50)]
    ranges = (-2, -1, 0), (5, 7), (0, 1), tuple(permutations(range(3)))
    for column, values in zip(zip(*samples, strict=True), ranges, strict=True):
        assert Counter(column) == pytest.approx(dict.fromkeys(values, 3000 / len(values)), rel=0.15)
    with pytest.raises(ValueError, match="range"):
        plain.integers(0)


@numba.njit
def unchecked_helper(colors, edge):
    colors[edge] = 0


def out_of_bounds(m):
    unchecked_helper(m.colors, m.rng.integers(len(m.colors) + 1))


def raises_seldom(m):
    m.colors[0] += 1
    if m.colors[0] == 2 and m.rng.random() < 0.01:
        raise KeyError("unlucky")
    m.colors[0] -= 1


def paints(m):
    m.colors[3] = m.palette * m.params.times + m.params.plus


def divides(f):
    return 1 / f.unmet_pairs


def not_a_number(f):
    return np.nan if f.used > 2 else 0.0


def misspells_a_field(m):
    m.colours[0] = 0


def misspells_a_param(m):
    m.colors[0] = m.params["time"]


def writes_to_ends(m):
    m.ends[0, 0] = 9


def returns_colors(m):
    return m.colors


def draws_a_binomial(m):
    m.colors[0] = m.rng.binomial(1, 0.5)


def draws_many(m):
    m.colors[:3] = m.rng.integers(0, 2, size=3)


def raises_once(m):
    m.memory[0] += 1
    if m.memory[0] == 5:
        raise KeyError("the fifth call")


def remembers_too_much(m):
    m.memory[16] = 1


def returns_nothing(f):
    pass


@compiles
@pytest.mark.parametrize(
    ("role", "function", "params", "summary", "place"),
    [
        ("mutation", out_of_bounds, None, "IndexError: index 36 is out of bounds", "colors[edge] = 0"),
        ("mutation", raises_seldom, None, "KeyError: 'unlucky'", 'raise KeyError("unlucky")'),
        ("mutation", paints, {"times": 1, "plus": 0}, "set colors[3] to 3, but the palette is 0 to 2", "in paints"),
        ("mutation", paints, {"times": 0, "plus": -1}, "set colors[3] to -1", "in paints"),
        ("mutation", paints, {"times": 0, "plus": 2**16}, "set colors[3] to 65536", "in paints"),
        ("fitness", divides, None, "ZeroDivisionError", "return 1 / f.unmet_pairs"),
        ("fitness", not_a_number, None, "returned nan", "in not_a_number"),
        ("mutation", misspells_a_field, None, "'colours' of type Mutation; its fields are colors,", "m.colours[0] = 0"),
        ("mutation", misspells_a_param, {"times": 1}, "solver.params has times", 'm.params["time"]'),
        ("mutation", writes_to_ends, None, "readonly", "m.ends[0, 0] = 9"),
        ("mutation", returns_colors, None, "in place and return nothing", "in returns_colors"),
        ("mutation", draws_a_binomial, None, f"'binomial' of type rng; {RNG_HAS}", "m.rng.binomial(1, 0.5)"),
        ("mutation", draws_many, None, RNG_HAS, "size=3"),
        ("mutation", raises_once, None, "KeyError: 'the fifth call'", 'raise KeyError("the fifth call")'),
        ("mutation", remembers_too_much, None, "index 16 is out of bounds", "m.memory[16] = 1"),
        ("fitness", returns_nothing, None, "must return a number", "in returns_nothing"),
    ],
)
def test_a_fault_names_the_function_and_shows_only_the_users_lines(role, function, params, summary, place):
    with pytest.raises(OwnCodeError) as caught:
        solve(9, RankGA(**{role: function}, params=params), budget=SHORT)
    first, *rest = str(caught.value).splitlines()
    assert first.startswith(f"the {role} {__name__}.{function.__name__} ") and summary in first
    assert place in "\n".join(rest) and len(rest) < 9
    assert all("test_own_functions.py" in line for line in rest if "File " in line)


def test_changed_code_is_compiled_anew_and_goes_on_from_the_checkpoints_coloring(tmp_path):
    notebook, checkpoint = {"__name__": "__main__", "GENES": 1}, Checkpoint(tmp_path / "run.npz")
    exec("def mutate(m):\n for _ in range(GENES): m.colors[m.rng.integers(66)] = m.rng.integers(m.palette)", notebook)
    spec = RunSpec(n=12, solver=RankGA(mutation=notebook["mutate"]), budget=SHORT)
    whole, cut = run(spec, Observer()), cut_short(spec, checkpoint, 300)
    saved = checkpoint.path.read_bytes()
    resumed = run(spec, Observer(checkpoint=checkpoint))
    assert resumed.coloring == whole.coloring and "start_k" not in resumed.coloring.provenance
    notebook["GENES"] = 2
    checkpoint.path.write_bytes(saved)
    assert run(spec, Observer(checkpoint=checkpoint)).coloring.provenance["start_k"] == cut.k
    assert run(spec, Observer()).coloring != whole.coloring


def test_settings_with_own_code_are_plain_frozen_values_and_import_nothing():
    settings = RankGA(mutation="absent.swap", fitness=divides, params={"b": np.float32(0.5), "a": np.int64(2)})
    same = replace(settings, params={"a": 2, "b": 0.5})
    assert pickle.loads(pickle.dumps(settings)) == same and hash(settings) == hash(same)
    own = {"mutation": "absent.swap", "fitness": f"{__name__}.divides", "params": {"a": 2, "b": 0.5}}
    assert json.dumps(settings_of(settings)) == json.dumps(settings_of(RankGA()) | own)
    with pytest.raises(TypeError):
        settings.params["a"] = 3
    with pytest.raises(InputError, match=r"no absent\.py"):
        settings.check(9)


def test_empty_params_are_the_same_as_none():
    assert RankGA(params={}) == RankGA()
    assert solve(5, RankGA(params={}), budget=SHORT).coloring.provenance["settings"]["params"] is None


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"mutation": "swap"}, "solver.mutation must be a function or its dotted name"),
        ({"fitness": 3}, "solver.fitness must be a function or"),
        ({"fitness": "math.pi"}, "math.pi is a float"),
        ({"mutation": lambda colors, rng: None}, "must take one argument"),
        ({"params": [1]}, "must map names to numbers"),
        ({"params": {"a b": 1}}, "Python names"),
        ({"params": {"lambda": 1}}, "Python names"),
        *(({"params": {"a": value}}, "solver.params.a must be") for value in ("1", True, np.nan, 2**63, None)),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        RankGA(**settings).check(9)
