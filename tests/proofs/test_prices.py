"""The rules of the method `prices` never cut a prefix of a real colouring."""

from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from kcolor.proofs.prices.dead_ends import holds_dead_end, new_dead_ends, relabel, remember
from kcolor.proofs.prices.simplex import UNSETTLED, new_simplex, set_prices
from kcolor.proofs.prices.trees import keep_affordable, new_market, tree_cost
from tests.forests.reference import members
from tests.proofs.families import all_sets, families, isomorphic, meeting, renamed, split_colorings, words


def random_market(n, seed, dearest):
    market = new_market(n)
    upper = np.triu(np.random.default_rng(seed).integers(0, dearest + 1, (n, n)), 1)
    market.price[:] = upper + upper.T
    return market


def affordable(market, prefix, candidates, wanted):
    return set(candidates[: keep_affordable(market, prefix, candidates, wanted)].tolist())


def settled_market(n, prefix, candidates, wanted):
    lp, market = new_simplex(n, len(prefix) + wanted), new_market(n)
    assert any(set_prices(lp, market, prefix, candidates, wanted) != UNSETTLED for _ in range(1000))
    return market


@given(families(most_n=10), st.integers(0, 999), st.sampled_from([1, 5, 2**40]))
def test_tree_cost_is_that_of_a_minimum_spanning_tree(family, seed, dearest):
    n, sets = family
    market = random_market(n, seed, dearest)
    for vertices in sets:
        graph = nx.Graph((u, v, {"weight": market.price[u, v]}) for u, v in combinations(members(vertices), 2))
        assert tree_cost(market, vertices) == nx.minimum_spanning_tree(graph).size("weight")


@given(split_colorings(), st.integers(0, 999), st.sampled_from([1, 5, 2**40]))
def test_no_prices_strike_a_set_of_a_real_coloring(coloring, seed, dearest):
    n, prefix, rest = coloring
    assert affordable(random_market(n, seed, dearest), prefix, rest.copy(), len(rest)) == set(rest.tolist())


@given(split_colorings())
def test_the_best_prices_strike_no_set_of_a_real_coloring(coloring):
    n, prefix, rest = coloring
    market = settled_market(n, prefix, meeting(n, prefix), len(rest))
    assert affordable(market, prefix, meeting(n, prefix), len(rest)) >= set(rest.tolist())


def test_the_best_prices_see_what_counting_edges_does_not():
    edge = words([0b11])  # the classes that meet it need 7 of the 6 other edges at its ends; K_5 has 9 other edges
    assert not affordable(settled_market(5, edge, meeting(5, edge), 7), edge, meeting(5, edge), 7)
    assert affordable(settled_market(5, edge[:0], all_sets(5), 8), edge[:0], all_sets(5), 8)


@given(families(most_n=10, most_sets=9))
def test_relabelling_gives_an_isomorphic_family(family):
    n, sets = family
    ends = new_dead_ends(n)
    relabel(ends, words(sets))
    assert isomorphic(ends.form[: len(sets)].tolist(), sets) and not ends.form[len(sets) :].any()


@given(families(), st.randoms())
def test_a_dead_end_is_recognised_under_other_names(family, rng):
    n, sets = family
    ends, copy = new_dead_ends(n), renamed(rng.sample(sets, len(sets)), rng.sample(range(n), n))
    assert not holds_dead_end(ends, words(copy))
    remember(ends, words(sets))
    assert holds_dead_end(ends, words(copy)) and holds_dead_end(ends, words([2**n - 1, *copy]))


def test_families_in_the_same_row_are_told_apart():
    ends = new_dead_ends(6)
    ends = ends._replace(table=ends.table[:1])
    remember(ends, words([0b000111, 0b001110]))
    assert holds_dead_end(ends, words([0b111000, 0b110001]))
    assert not holds_dead_end(ends, words([0b000111, 0b011100]))
