import random
import zlib
from collections import Counter
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcolor import Budget, RankGA, Weights, solve
from kcolor.solvers.genetic import operators
from kcolor.solvers.genetic.fitness import sort
from kcolor.solvers.genetic.generations import PAPER_ONLY, populate
from kcolor.solvers.genetic.operators import mutation_rates
from kcolor.solvers.genetic.population import PALETTE
from kcolor.solvers.genetic.rank_ga import cross_neighbors, mutate_all_but_the_best
from tests.solvers.genetic import twin


def genomes(run):
    """By rank."""
    u, v = run.rules.ends.T
    return [run.state.population.genes[slot, u, v].tolist() for slot in run.state.order]


def assert_fitness_is_the_twins(run, n, settings):
    palette = run.state.counters[PALETTE]
    for slot, genes in zip(run.state.order, genomes(run), strict=True):
        assert tuple(run.state.population.terms[slot, :3]) == twin.faults(n, genes)
        assert run.state.fitness[slot] == pytest.approx(twin.fitness(n, genes, settings, palette), abs=1e-9)


def cross(state, rules):
    state.parent[:] = range(len(state.parent))  # as if all had different parents
    cross_neighbors(state, rules, PAPER_ONLY)


def mutate(state, rules):
    mutate_all_but_the_best(state, rules, PAPER_ONLY)


def select(state, rules):
    operators.select(state, rules, PAPER_ONLY)


@given(
    n=st.sampled_from([3, 4, 6, 9, 14, 32, 33, 64]),
    population=st.integers(3, 5),
    palette=st.sampled_from([1, 3, 15, 16, 17, 70, 300]),
    avg=st.sampled_from(["index", "size"]),
    local=st.sampled_from([0, 0.7]),
    moves=st.lists(st.sampled_from(["select", "cross", "mutate", "evolve"]), min_size=1, max_size=8),
    seed=st.integers(0, 99),
)
def test_fast_fitness_equals_slow_after_any_operators(n, population, palette, avg, local, moves, seed):
    weights = Weights(pairs=0.03, colors=0.7, std=0.11, avg=0.013)
    settings = RankGA(population=population, palette=palette, avg=avg, local_mutation=local, weights=weights)
    run = settings.begin(n, seed, None)
    for move in moves:
        if move == "evolve":
            run.advance(run.steps + 300 * run.stride)
        else:
            {"select": select, "cross": cross, "mutate": mutate}[move](run.state, run.rules)
            sort(run.state)
    assert_fitness_is_the_twins(run, n, settings)


@pytest.mark.parametrize(("population", "pressure"), [(5, 3), (20, 3), (7, 1.3), (4, 9)])
def test_selection_clones_each_rank_as_often_as_the_twin(population, pressure):
    run = RankGA(population=population, selective_pressure=pressure).begin(6, 0, None)
    ours, theirs, rng, rounds = Counter(), Counter(), random.Random(0), 4000
    for _ in range(rounds):
        rank_of = {slot: rank for rank, slot in enumerate(run.state.order)}
        select(run.state, run.rules)
        assert sorted(run.state.order) == list(range(population))
        ours.update(rank_of[parent] for parent in run.state.parent)
        theirs.update(twin.select(range(population), pressure, rng))
    assert all(abs(ours[rank] - theirs[rank]) < 0.05 * rounds for rank in range(population))


@pytest.mark.parametrize("n", [8, 40])
def test_crossover_swaps_half_the_genes_of_neighbors_and_invents_none(n):
    run = RankGA(population=41, palette=200).begin(n, 1, None)
    before = np.array(genomes(run))
    cross(run.state, run.rules)
    after = np.array(genomes(run))
    assert (after[-1] == before[-1]).all()
    assert (np.sort(before[:-1].reshape(20, 2, -1), 1) == np.sort(after[:-1].reshape(20, 2, -1), 1)).all()
    changed = before[:-1] != after[:-1]
    assert changed.mean() == pytest.approx(0.5, abs=0.07)
    assert changed.any(0).all()


@pytest.mark.parametrize("p_max", [0.2, 1.0])
def test_mutation_follows_equation_3_3_and_draws_the_whole_palette(p_max):
    run = RankGA(population=5, max_mutation=p_max, palette=3).begin(9, 2, None)
    changed = np.zeros((5, 36))
    for _ in range(1500):
        before = np.array(genomes(run))
        mutate(run.state, run.rules)
        changed += before != np.array(genomes(run))
    assert changed.mean(1) / 1500 == pytest.approx(mutation_rates(5, p_max, 36) * 2 / 3, rel=0.1)
    assert changed[1:].min() > 0
    assert set(np.ravel(genomes(run)[1:])) == {0, 1, 2}


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_the_local_share_of_mutations_copies_an_adjacent_edge(share):
    """Among 500 colours, a random one is seldom that of an adjacent edge."""
    run = RankGA(population=3, max_mutation=0.04, palette=500, local_mutation=share).begin(9, 0, None)
    ends, copied = run.rules.ends, []
    for _ in range(1000):
        populate(run.state, run.rules)
        before = np.array(genomes(run)[1])
        mutate(run.state, run.rules)
        after = np.array(genomes(run)[1])
        if len(changed := np.flatnonzero(before != after)) == 1:
            copied.append(after[changed[0]] in before[np.isin(ends, ends[changed[0]]).any(axis=1)])
    assert np.mean(copied) == pytest.approx(share, abs=0.08)


@pytest.mark.parametrize(
    ("n", "settings", "expected"),
    [
        (9, RankGA(), (13, 3003, 1073091438)),
        (40, RankGA(), (28, 45006, 3359902504)),
        (20, RankGA(population=3, local_mutation=0.9, avg="size", restart_after=5000), (21, 48360, 2761967863)),
    ],
)
def test_a_seed_gives_the_coloring_that_it_gave_in_release_1(n, settings, expected):
    result = solve(n, settings, seed=1, budget=Budget(steps=50_000))
    assert (result.k, result.found_at_steps, zlib.crc32(bytes(result.coloring.colors))) == expected


def test_ties_sort_the_later_first():
    run = RankGA(population=4).begin(5, 0, None)
    run.state.order[:], run.state.fitness[:] = range(4), [1, 2, 1, 2]
    sort(run.state)
    assert run.state.order.tolist() == [3, 1, 2, 0]


def test_a_valid_coloring_on_the_full_fixed_palette_scores_exactly_alpha():
    reports = []
    settings = RankGA(palette=9, grow_palette=False)
    assert solve(9, settings, budget=Budget(steps=100_000), progress=reports.append).k == 9
    assert reports[-1].metrics["fitness_best"] == reports[-1].metrics["palette"] == 9


def test_validity_is_not_inferred_from_a_fitness_without_penalties():
    reports = []
    blind = RankGA(weights=Weights(pairs=0, colors=0, std=0, avg=0), palette=comb(8, 2))
    result = solve(8, blind, budget=Budget(steps=50_000), progress=reports.append)
    assert reports[-1].metrics["fitness_best"] > 20 > result.k


def test_a_restart_shrinks_the_palette_and_keeps_the_best():
    reports = []
    solve(20, RankGA(restart_after=500), budget=Budget(steps=50_000), progress=reports.append)
    palettes, ks = [each.metrics["palette"] for each in reports], [each.k for each in reports]
    assert palettes != sorted(palettes)
    assert ks == sorted(ks)


@pytest.mark.parametrize(
    "settings",
    [
        RankGA(population=3, selective_pressure=1 + 1e-10),
        RankGA(population=50, selective_pressure=1),
        RankGA(selective_pressure=1e200),
        RankGA(max_mutation=1, local_mutation=1),
        RankGA(max_mutation=1 / 36 + 1e-15, restart_after=1),
        RankGA(population=2048, palette=512),
    ],
)
def test_extreme_settings_end_within_their_budget(settings):
    result = solve(9, settings, budget=Budget(steps=20_000))
    stride = 2 * settings.population - 1
    assert result.steps == 20_000 // stride * stride
