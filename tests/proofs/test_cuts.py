"""The parts of the search, against slow twins and against real colourings."""

from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from kcolor.proofs.cuts.arrays import STANDING, new_state, new_sums, sets_by_size
from kcolor.proofs.cuts.demands import demand, find_overloaded, spare, weigh_all
from kcolor.proofs.cuts.symmetry import strike_copies, strike_shape
from kcolor.proofs.cuts.weights import EXTRA_ROWS, maximize_sum, relax
from tests.proofs.families import all_sets, all_trees, families, renamed, search_at, split_colorings, words

pytestmark = pytest.mark.slow  # it compiles the search


def all_cuts(n):
    return words([cut for a in range(1, 2**n) for cut in (a, ~a)])


def edges_of(n, cut):
    ends = (1 << u | 1 << v for u, v in combinations(range(n), 2))
    inside = (pair & ~cut == pair if cut < 0 else pair & cut for pair in ends)
    return {edge for edge, counted in zip(combinations(range(n), 2), inside, strict=True) if counted}


def test_a_demand_is_the_least_that_any_tree_takes():
    trees = {vertices: list(all_trees(vertices)) for vertices in all_sets(5).tolist()}
    for cut in all_cuts(5).tolist():
        edges = edges_of(5, cut)
        assert spare(5, cut, words([])) == len(edges)
        for vertices in trees:
            assert demand(cut, vertices) == min(len(edges.intersection(tree)) for tree in trees[vertices])


@pytest.mark.parametrize("n", [2, 9, 10, 11, 20])
def test_weighing_adds_up_the_demands(n):
    rng, every = np.random.default_rng(n), sets_by_size(n)
    sets = every[np.sort(rng.integers(len(every), size=200))]
    cuts, weights = rng.integers(-(2**n), 2**n, 12) | rng.integers(2**n, size=12), rng.integers(2**18, size=12)
    cuts[:3] = 2**n - 1, ~(2**n - 1), ~int(sets[0])
    demands = np.empty_like(sets)
    weigh_all(n, cuts, weights, new_sums(), sets, demands)
    assert demands.tolist() == [weights @ [demand(cut, vertices) for cut in cuts] for vertices in sets.tolist()]


@given(split_colorings())
def test_no_weights_are_found_against_a_prefix_of_a_real_coloring(coloring):
    n, prefix, rest = coloring
    assert not relax(search_at(n, len(prefix) + len(rest), prefix).state)


def test_the_weights_see_what_counting_edges_does_not():
    assert relax(search_at(5, 8, [0b11]).state) and not relax(search_at(5, 8, []).state)


def test_overloaded_cuts_are_reported_truly_and_seldom_missed():
    rng, lp, found, overloaded = np.random.default_rng(0), new_state(7, 12).lp, 0, 0
    for _ in range(100):
        sets = rng.choice(all_sets(7)[21:91], 6)
        find_overloaded(7, lp, sets, np.ones(6))
        assert [-spare(7, cut, sets) for cut in lp.worst[lp.excess > 0]] == lp.excess[lp.excess > 0].tolist()
        found += lp.excess.max() > 0
        overloaded += any(spare(7, cut, sets) < 0 for cut in all_cuts(7))
    assert found >= 0.8 * overloaded >= 8


@given(st.integers(1, 12), st.integers(1, 12), st.integers(0, 999))
def test_the_tableau_agrees_with_scipy_whatever_the_guess(rows, columns, seed):
    rng = np.random.default_rng(seed)
    system = rng.integers(0, 4, (rows, columns + 1))
    system[0] += 1
    table, solution = np.vstack([system, np.zeros((EXTRA_ROWS, columns + 1))]), np.zeros(rows + columns)
    most = maximize_sum(table, rng.random(rows + columns) < 0.5, np.empty(rows + columns, np.int64), solution)
    expected = pytest.approx(-linprog(-np.ones(columns), system[:, :-1], system[:, -1]).fun, abs=1e-4)
    assert most == expected and solution[:columns].sum() == expected and solution[columns:] @ system[:, -1] == expected


@given(families(most_n=5, most_sets=3))
def test_a_shape_is_an_orbit_of_the_renamings_that_fix_the_family(family):
    n, (new, *sets) = family
    search = search_at(n, 5, sets)
    strike_shape(search.state, new)
    images = (renamed([new, *sets], names) for names in permutations(range(n)))
    orbit = {image for image, *others in images if others == sets and all(image & held for held in sets)}
    assert set(np.flatnonzero(search.path.struck_at != STANDING).tolist()) == orbit


@pytest.mark.parametrize(("option", "is_copy"), [(0b0101001, True), (0b0011100, True), (0b1100001, False)])
def test_a_copy_is_found_that_rests_on_a_later_member(option, is_copy):
    search = search_at(7, 9, [0b0000111])
    strike_shape(search.state, 0b0001011)  # two triangles with a common edge are dead
    path = search.path
    path.family[1], path.counters[0] = 0b0011001, 2
    search.load((), path)
    assert strike_copies(search.state, words([option])) == is_copy
