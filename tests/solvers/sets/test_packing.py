import random
from itertools import combinations

import pytest
from hypothesis import given

from kcolor.api.upper import upper_bound
from kcolor.kernel.vertex_sets import as_sets
from kcolor.solvers.sets.forests import class_capacity
from kcolor.solvers.sets.repacking import new_loose_edges, pieces, repack, try_set
from kcolor.solvers.sets.set_search import FAULTS, span_all
from tests.solvers.sets.reference import checked_missing, component_count, families, fewest_missing, members, state_with


def packed(n, sets):
    search, loose = state_with(n, sets), new_loose_edges(n)
    repack(search, loose)
    return search, loose


def crowded_family(n, rng):
    """Sets whose trees need about all the edges."""
    sets = []
    while sum(len(vertices) - 1 for vertices in sets) < n * (n - 1) // 2 - 2:
        sets.append(set(rng.sample(range(n), rng.randint(2, 5) if n < 20 else rng.randint(7, 10))))
    return sets


@given(families(max_n=5, max_sets=4))
def test_the_packing_is_as_large_as_brute_force_finds(family):
    n, sets = family
    search = state_with(n, sets)
    assert span_all(search) == checked_missing(search.packing, len(sets)) == fewest_missing(n, sets)


@pytest.mark.parametrize(
    "n", [4, 9, 16, 64, pytest.param(65, marks=pytest.mark.slow), pytest.param(128, marks=pytest.mark.slow)]
)
def test_a_complete_graph_holds_half_as_many_spanning_trees_as_vertices(n):
    search = state_with(n, [range(n)] * (n // 2 + 1))
    spare = n * (n - 1) // 2 - n // 2 * (n - 1)
    assert span_all(search) == checked_missing(search.packing, n // 2 + 1) == n - 1 - spare


@pytest.mark.parametrize("seed", range(10))
def test_an_edge_is_loose_when_an_extra_class_could_have_it(seed):
    sets = crowded_family(7, random.Random(seed))
    search, loose = packed(7, sets)
    for u, v in combinations(range(7), 2):
        can_be_freed = span_all(state_with(7, [*sets, {u, v}])) == search.counts[FAULTS]
        assert (v in members(loose.edges[u])) == (u in members(loose.edges[v])) == can_be_freed


@pytest.mark.parametrize("n", [6, 12, 64])
def test_the_loose_edges_prove_that_no_packing_is_larger(n):
    sets = crowded_family(n, random.Random(n))
    search, loose = packed(n, sets)
    pairs = [(u, v) for u in range(n) for v in members(loose.edges[u]) if u < v]
    counts = [component_count(vertices, pairs) for vertices in sets]
    assert counts == [pieces(loose, vertices) for vertices in as_sets(n, sets)]
    tight = n * (n - 1) // 2 - len(pairs)
    assert checked_missing(search.packing, len(sets)) == sum(counts) - len(sets) - tight


@pytest.mark.parametrize("n", [5, 6, 8, 11, 14])
def test_the_shortcuts_decide_as_packing_from_nothing_does(n):
    rng = random.Random(n)
    sets = crowded_family(n, rng)
    search, loose = packed(n, sets)
    verdicts = []
    for _ in range(300):
        c = rng.randrange(len(sets))
        vertices = sets[c] - {rng.choice(sorted(sets[c]))} | set(rng.sample(range(n), rng.randint(1, 2)))
        changed = [*sets[:c], vertices, *sets[c + 1 :]]
        fewest, allowed = span_all(state_with(n, changed)), search.counts[FAULTS] + rng.choice([-0.5, 0.0, 0.5, 1.5])
        owners = search.packing.owner.copy()
        verdicts.append(try_set(search, loose, c, as_sets(n, [vertices])[0], allowed))
        assert verdicts[-1] == (fewest <= allowed)
        if verdicts[-1]:
            sets = changed
            assert search.counts[FAULTS] == checked_missing(search.packing, len(sets)) == fewest
        else:
            assert (search.packing.owner == owners).all()
    assert 10 < sum(verdicts) < 290


def test_there_is_room_for_one_class_more_than_can_exist():
    assert all(upper_bound(n).value < class_capacity(n) for n in range(2, 129))
