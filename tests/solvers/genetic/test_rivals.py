"""The ordinary GA, the EA and random search, and the fitness that is offered for other programs."""

import random
from dataclasses import replace
from itertools import combinations, pairwise
from math import comb
from statistics import fmean

import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcolor
from kcolor import EA, GA, Budget, Coloring, InputError, Problem, RandomSearch, RankGA, Weights, solve
from kcolor.api.solvers import run
from kcolor.model.indices import INDICES
from kcolor.model.problem import DEFAULT
from kcolor.search.checkpoint import Checkpoint
from kcolor.search.loop import Observer
from kcolor.search.values import RunSpec
from tests.solvers.genetic import twin
from tests.solvers.genetic.test_operators import assert_fitness_is_the_twins, genomes
from tests.solvers.test_every_solver import cut_short

WEIGHTS = Weights(pairs=0.03, colors=0.7, std=0.11, avg=0.013)
FLAT = Weights(pairs=0, colors=0, std=0, avg=0)
GENETIC = RankGA(), GA(), EA(), RandomSearch()


def advanced(settings, n, seed, generations, problem=DEFAULT):
    search = settings.begin(n, seed, None, problem)
    while search.steps < generations * search.stride:
        search.advance(generations * search.stride)
    return search


@given(
    settings=st.sampled_from(
        [
            GA(population=5, elitism=2, crossover="class"),
            GA(population=4, elitism=0, selection="roulette", restart_after=100),
            EA(),
            EA(offspring=3, mutation_rate=0.2, local_mutation=0.5, restart_after=100),
            RandomSearch(local_mutation=0.6),
            RankGA(population=5, selection="tournament", crossover="class", mutation="flat"),
            RankGA(population=4, selection="none", mutation="none"),
        ]
    ),
    n=st.sampled_from([3, 6, 9, 34]),
    palette=st.sampled_from([1, 3, 16, 70]),
    seed=st.integers(0, 99),
)
def test_fast_fitness_equals_slow_in_every_solver(settings, n, palette, seed):
    settings = replace(settings, palette=palette, weights=WEIGHTS)
    search = advanced(settings, n, seed, 60)
    assert_fitness_is_the_twins(search, n, settings)
    assert search.evaluations <= search.steps


@pytest.mark.parametrize("offspring", [1, 4])
def test_the_ea_never_takes_a_worse_individual_and_counts_those_that_changed(offspring):
    search = EA(offspring=offspring, palette=20, grow_palette=False, weights=WEIGHTS).begin(8, 0, None)
    curve = []
    for _ in range(2000):
        search.advance(search.steps + offspring)
        curve.append(search.metrics()["fitness_best"])
        assert len({tuple(genes) for genes in genomes(search)}) == 1
    assert curve == sorted(curve) and curve[-1] > curve[0]
    assert search.evaluations / search.steps == pytest.approx(1 - (1 - 19 / 20 / 28) ** 28, abs=0.03)


def test_the_ea_accepts_ties():
    """Without weights the fitness is the number of colours used, which stays at 3."""
    search, seen = EA(weights=FLAT, palette=3, grow_palette=False).begin(9, 0, None), []
    for step in range(300):
        search.advance(step)
        seen.append(genomes(search)[0])
    assert sum(before != after for before, after in pairwise(seen)) == search.evaluations > 100


def test_the_ga_keeps_its_elite_and_without_one_loses_its_best():
    def curve(elitism):
        search = GA(elitism=elitism, mutation_rate=0.5, palette=20, grow_palette=False).begin(8, 0, None)
        for _ in range(30):
            search.advance(search.steps + search.stride)
            yield sorted(search.state.fitness)[-2]

    kept, lost = list(curve(2)), list(curve(0))
    assert kept == sorted(kept) and lost != sorted(lost)


def test_a_ga_that_changes_nothing_evaluates_nothing():
    for settings in GA(mutation_rate=0, crossover_rate=0), GA(mutation="none", crossover="none"), EA(mutation_rate=0):
        assert solve(9, settings, budget=Budget(steps=2000)).evaluations == 0


def test_random_search_draws_each_gene_evenly_and_evaluates_every_step():
    search, samples = RandomSearch(palette=3, grow_palette=False, weights=FLAT).begin(9, 0, None), []
    for step in range(1, 1001):
        search.advance(step)
        samples.append(genomes(search)[0])
    assert search.evaluations == 1000
    assert all(abs(fmean(gene) - 1) < 0.1 for gene in zip(*samples, strict=True))
    assert fmean(a == b for one, other in pairwise(samples) for a, b in zip(one, other, strict=True)) < 0.35


@pytest.mark.parametrize("settings", GENETIC[1:], ids=lambda settings: settings.name)
@pytest.mark.parametrize("index", INDICES)
def test_the_rivals_do_every_problem(settings, index):
    result = solve(host="K3,4", solver=replace(settings, local_mutation=0.3), index=index, budget=Budget(steps=20_000))
    least = 3 if index == "arboricity" else 5 - (settings.name == "random")
    assert result.k >= least and kcolor.verify(result.coloring, index=index)


@pytest.mark.parametrize("settings", GENETIC, ids=lambda settings: settings.name)
def test_evaluations_survive_a_resume(settings, tmp_path):
    spec, checkpoint = RunSpec(n=12, solver=settings, budget=Budget(steps=5000)), Checkpoint(tmp_path / "run.npz")
    cut, whole = cut_short(spec, checkpoint, 2000), run(spec, Observer())
    assert 0 < cut.evaluations < whole.evaluations == run(spec, Observer(checkpoint=checkpoint)).evaluations


def test_evaluations_add_up_over_components_and_over_a_search_that_begins_again(tmp_path):
    import networkx as nx

    islands = nx.disjoint_union(nx.complete_graph(9), nx.complete_graph(9))
    assert solve(host=islands, solver="random", budget=Budget(steps=12_000)).evaluations == 12_000
    spec, checkpoint = RunSpec(n=12, solver=EA(), budget=Budget(steps=5000)), Checkpoint(tmp_path / "run.npz")
    cut = cut_short(spec, checkpoint, 2000)
    resumed = run(replace(spec, solver=RandomSearch()), Observer(checkpoint=checkpoint))
    assert resumed.evaluations == cut.evaluations + 5000 - cut.steps


def test_a_checkpoint_of_418e042_goes_on_from_its_coloring(tmp_path, request):
    """It holds 10,023 steps of this very run, with k = 16, and no count of evaluations."""
    checkpoint = Checkpoint(tmp_path / "run.npz")
    checkpoint.path.write_bytes(request.path.with_name("checkpoint_418e042.npz").read_bytes())
    reports = []
    spec = RunSpec(n=12, solver=RankGA(), budget=Budget(steps=20_000))
    result = run(spec, Observer(checkpoint=checkpoint, progress=reports.append))
    assert (reports[0].steps, reports[0].k) == (10_023, 16)
    assert result.k >= 16 and result.steps == 19_968 and result.evaluations is None


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: GA(population=4, elitism=4), "solver.elitism must be a whole number from 0 to 3"),
        (lambda: GA(selection="rank"), "or one of tournament, roulette; got 'rank'"),
        (lambda: GA(crossover_rate=2), "solver.crossover_rate"),
        (lambda: GA(tournament_size=0), "solver.tournament_size"),
        (lambda: EA(offspring=0), "solver.offspring"),
        (lambda: EA(mutation_rate=-1), "solver.mutation_rate"),
        (lambda: RandomSearch(palette=0), "solver.palette"),
        (lambda: kcolor.fitness([0, 1, 2]), "Coloring.from_labels"),
        (lambda: kcolor.fitness(Coloring(3, [0, 1, 2]), {"pairs": 1}), "weights must be"),
    ],
)
def test_bad_settings_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


@given(n=st.integers(2, 9), palette=st.integers(1, 20), avg=st.sampled_from(["index", "size"]), seed=st.integers(0, 99))
def test_the_public_fitness_is_the_twins(n, palette, avg, seed):
    coloring = Coloring.from_labels(n, random.Random(seed).choices(range(palette), k=comb(n, 2)))
    found, genes = kcolor.fitness(coloring, WEIGHTS, avg=avg), list(coloring.colors)
    assert (found.used, found.unmet_pairs, found.split_classes) == twin.faults(n, genes)
    assert found.value == pytest.approx(twin.fitness(n, genes, RankGA(weights=WEIGHTS, avg=avg), palette=None))


@pytest.mark.parametrize("index", INDICES)
def test_the_public_fitness_is_the_kernels_for_every_index(index):
    settings, problem = GA(palette=40, mutation_rate=0.5, weights=WEIGHTS, avg="size"), Problem(index)
    search = advanced(settings, 8, 0, 3, problem)
    for slot, genes in zip(search.state.order, genomes(search), strict=True):
        found = kcolor.fitness(Coloring.from_labels(8, genes, problem=problem), WEIGHTS, avg="size")
        assert found.value == pytest.approx(search.state.fitness[slot])
    visits = {(end, color) for edge, color in zip(combinations(range(8), 2), genes, strict=True) for end in edge}
    assert found.clashes == (56 - len(visits) if index == "achromatic" else 0)


@given(n=st.sampled_from([3, 4, 6, 9, 12, 34]), palette=st.integers(1, 30), seed=st.integers(0, 99))
def test_the_terms_of_the_arboricity_are_the_verifiers_faults(n, palette, seed):
    settings, problem = (
        GA(population=3, palette=palette, mutation_rate=0.3, weights=WEIGHTS, avg="size"),
        Problem("arboricity"),
    )
    search = advanced(settings, n, seed, 4, problem)
    for slot, genes in zip(search.state.order, genomes(search), strict=True):
        coloring = Coloring.from_labels(n, genes, problem=problem)
        found, verdict = kcolor.fitness(coloring, WEIGHTS, avg="size"), kcolor.verify(coloring)
        assert found.unmet_pairs == len(verdict.unmet_pairs) and bool(found.cycles) == bool(verdict.cyclic_classes)
        fills_the_palette = verdict.valid and coloring.k == search.metrics()["palette"]
        assert search.state.fitness[slot] == pytest.approx(coloring.k if fills_the_palette else found.value)


@pytest.mark.parametrize("settings", GENETIC[:3], ids=lambda settings: settings.name)
def test_the_genetic_solvers_reach_the_arboricity_of_k7(settings):
    result = solve(7, settings, index="arboricity", budget=Budget(steps=200_000, target=7))
    assert result.k == 7 and kcolor.verify(result.coloring, index="arboricity")


@pytest.mark.slow
@pytest.mark.parametrize(("elitism", "crossover_rate"), [(0, 0.9), (2, 0.5)])
def test_the_ga_and_deaps_give_one_distribution_and_the_test_can_tell_others_apart(elitism, crossover_rate):
    """The palette is too large to be filled, and avg has no weight, since a Coloring renumbers its colours."""
    from scipy.stats import ks_2samp

    from tests.solvers.genetic import with_deap

    weights = Weights(pairs=0.1, colors=0.5, std=0.1, avg=0)
    settings = GA(population=12, elitism=elitism, crossover_rate=crossover_rate, mutation_rate=0.08, weights=weights)
    settings = replace(settings, palette=20, grow_palette=False)
    runs = [with_deap.evolve(8, settings, seed, 15) for seed in range(400)]
    theirs = [(values[0], fmean(values), evaluations) for values, evaluations in runs]

    def least_p(ours):
        searches = (advanced(ours, 8, seed, 15) for seed in range(800))
        finals = [(each.state.fitness.max(), each.state.fitness.mean(), each.evaluations) for each in searches]
        columns = zip(zip(*finals, strict=True), zip(*theirs, strict=True), strict=True)
        return min(ks_2samp(*pair).pvalue for pair in columns)

    assert least_p(settings) > 0.01
    for change in {"mutation_rate": 0.05}, {"tournament_size": 2}, {"crossover_rate": 0.1}:
        assert least_p(replace(settings, **change)) < 0.001
