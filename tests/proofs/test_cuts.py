"""The rules of the method `cuts` never cut a prefix of a real colouring."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from kcolor.proofs.cuts.counting import demand, find_overloaded, spare
from kcolor.proofs.cuts.search import same_shape
from kcolor.proofs.cuts.tableau import EXTRA_ROWS, maximize_sum
from kcolor.proofs.cuts.venn import diagram
from kcolor.proofs.cuts.weights import first_relaxation, relax, survivors
from tests.proofs.families import all_sets, all_trees, families, isomorphic, meeting, renamed, split_colorings, words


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


@given(split_colorings(), st.integers(0, 999))
def test_no_weights_strike_a_set_of_a_real_coloring(coloring, seed):
    n, prefix, rest = coloring
    rng = np.random.default_rng(seed)
    cuts = np.append(rng.choice(all_cuts(n), 3), 2**n - 1)
    standing, _ = survivors(n, prefix, rest, len(rest), cuts, rng.integers(0, 4, 4) ** 17)
    assert standing.tolist() == rest.tolist()


@given(split_colorings())
def test_the_best_weights_strike_no_set_of_a_real_coloring(coloring):
    n, prefix, rest = coloring
    standing, _ = relax(n, prefix, meeting(n, prefix), len(rest), first_relaxation())
    assert set(standing.tolist()) >= set(rest.tolist())


def test_the_best_weights_see_what_counting_edges_does_not():
    edge = words([0b11])
    assert not len(relax(5, edge, meeting(5, edge), 7, first_relaxation())[0])
    assert len(relax(5, edge[:0], all_sets(5), 8, first_relaxation())[0])


@given(families(most_n=8, most_sets=12))
def test_the_most_overloaded_cut_is_found(family):
    n, sets = family
    excess, worst = np.empty(2 * n + 2), np.empty(2 * n + 2, np.int64)
    find_overloaded(n, words(sets), np.full(len(sets), 2.0), np.empty((3, 2**n)), excess, worst)
    doubled = words(2 * sets)
    assert excess.max() == max(0, *(-spare(n, cut, doubled) for cut in all_cuts(n)))
    assert [-spare(n, cut, doubled) for cut in worst[excess > 0]] == excess[excess > 0].tolist()


@given(st.integers(1, 12), st.integers(1, 12), st.integers(0, 999))
def test_the_tableau_agrees_with_scipy_whatever_the_guess(rows, columns, seed):
    rng = np.random.default_rng(seed)
    system = rng.integers(0, 4, (rows, columns + 1))
    system[0] += 1
    table, solution = np.vstack([system, np.zeros((EXTRA_ROWS, columns + 1))]), np.zeros(rows + columns)
    most = maximize_sum(table, rng.random(rows + columns) < 0.5, np.empty(rows + columns, np.int64), solution)
    expected = pytest.approx(-linprog(-np.ones(columns), system[:, :-1], system[:, -1]).fun, abs=1e-4)
    assert most == expected and solution[:columns].sum() == expected and solution[columns:] @ system[:, -1] == expected


@given(families(most_n=10, most_sets=15))
def test_a_diagram_determines_the_family(family):
    n, sets = family
    regions = np.frombuffer(diagram(n, words(sets)), np.uint16).tolist()
    assert all(region >> len(sets) == 1 for region in regions)
    rebuilt = [sum((region >> i & 1) << v for v, region in enumerate(regions)) for i in range(len(sets))]
    assert isomorphic(rebuilt, sets)


@given(families(), st.randoms())
def test_a_diagram_ignores_names_and_order(family, rng):
    n, sets = family
    copy = renamed(rng.sample(sets, len(sets)), rng.sample(range(n), n))
    assert diagram(n, words(copy)) == diagram(n, words(sets))


@given(families(most_sets=3))
def test_sets_of_the_same_shape_extend_a_family_alike(family):
    n, (new, *sets) = family
    alike = all_sets(n)[same_shape(n, words(sets), all_sets(n), new)].tolist()
    assert new in alike and all(isomorphic([*sets, other], [*sets, new]) for other in alike)
