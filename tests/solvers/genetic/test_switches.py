"""The shipped choices for each operator of the Rank GA."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from kcolor import Budget, InputError, RankGA, solve
from kcolor.search.protocols import own_code_of, settings_of
from kcolor.solvers.genetic.generations import WITH_EXTRAS
from kcolor.solvers.genetic.operators import select
from kcolor.solvers.genetic.rank_ga import cross_neighbors, mutate_all_but_the_best
from tests.solvers.genetic.test_operators import genomes

SPELLED_OUT = {"selection": "rank", "crossover": "uniform", "mutation": "rank", "init": "random", "tournament_size": 2}


@pytest.mark.parametrize(
    ("settings", "fitness", "shares"),
    [
        ({"selection": "tournament"}, [9, 5, 2, 1], [7 / 16, 5 / 16, 3 / 16, 1 / 16]),
        ({"selection": "tournament", "tournament_size": 3}, [9, 5, 2, 1], [37 / 64, 19 / 64, 7 / 64, 1 / 64]),
        ({"selection": "tournament"}, [9, 9, 1, 1], [3 / 8, 3 / 8, 1 / 8, 1 / 8]),
        ({"selection": "roulette"}, [3, 0, -2, -3], [0.6, 0.3, 0.1, 0]),
        ({"selection": "roulette"}, [2, 2, 2, 2], [0.25] * 4),
    ],
)
def test_selection_gives_each_rank_its_share(settings, fitness, shares):
    search, counts = RankGA(population=4, **settings).begin(5, 0, None), Counter()
    for _ in range(1500):
        search.state.order[:], search.state.fitness[:] = range(4), fitness
        select(search.state, search.rules, WITH_EXTRAS)
        counts.update(search.state.parent.tolist())
    assert [counts[rank] / 6000 for rank in range(4)] == pytest.approx(shares, abs=0.025)


@pytest.mark.parametrize(("n", "palette"), [(8, 6), (40, 150)])
def test_class_crossover_hands_over_half_the_classes_whole(n, palette):
    search = RankGA(population=60, palette=palette, crossover="class").begin(n, 1, None)
    before = np.array(genomes(search))
    cross_neighbors(search.state, search.rules, WITH_EXTRAS)
    after, shares = np.array(genomes(search)), []
    for rank in range(60):
        own, other, child = before[rank], before[rank ^ 1], after[rank]
        received = child[child != own]
        assert (child == np.where(np.isin(other, received), other, own)).all()
        shares.append(len(set(received)) / len(set(other)))
    assert np.mean(shares) == pytest.approx(0.5, abs=0.08)


def test_flat_mutation_gives_all_but_the_best_one_rate_which_may_be_below_one_gene():
    search = RankGA(population=4, mutation="flat", max_mutation=0.02, palette=50).begin(9, 2, None)
    changed = np.zeros(4)
    for _ in range(1500):
        before = np.array(genomes(search))
        mutate_all_but_the_best(search.state, search.rules, WITH_EXTRAS)
        changed += (before != np.array(genomes(search))).mean(1)
    assert changed / 1500 == pytest.approx([0, 0.02, 0.02, 0.02], rel=0.1)
    RankGA(mutation="flat", max_mutation=0.02).check(9)


def test_without_selection_and_mutation_no_gene_is_lost_or_made():
    search = RankGA(selection="none", mutation="none", palette=30).begin(8, 0, None)
    before = np.array(genomes(search))
    search.advance(2000)
    after = np.array(genomes(search))
    assert (np.sort(before, 0) == np.sort(after, 0)).all() and sorted(before.tolist()) != sorted(after.tolist())


def test_without_crossover_and_with_next_to_no_mutation_the_population_holds_only_clones():
    search = RankGA(crossover="none", mutation="flat", max_mutation=1e-12, palette=30).begin(8, 0, None)
    first = genomes(search)
    search.advance(2000)
    assert genomes(search) == [first[0]] * 20 and search.evaluations == 0


@pytest.mark.parametrize(
    ("settings", "stride"), [({"selection": "none"}, 39), ({"crossover": "none"}, 19), ({"mutation": "none"}, 20)]
)
def test_an_operator_that_is_off_costs_no_steps(settings, stride):
    assert solve(12, RankGA(**settings), budget=Budget(steps=1010)).steps == 1010 // stride * stride


def test_every_setting_is_stored():
    assert RankGA(**SPELLED_OUT) == RankGA() and settings_of(RankGA()).items() > SPELLED_OUT.items()
    assert own_code_of(replace(RankGA(), selection="none", crossover="own.f")) == ["own.f"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"selection": "best"}, "or one of rank, tournament, roulette, none; got 'best'"),
        ({"crossover": False}, "solver.crossover must be"),
        ({"init": "greedy"}, "solver.init must be"),
        ({"crossover": "none", "mutation": "none"}, "cannot both be none"),
    ],
)
def test_bad_choices_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        RankGA(**settings)
