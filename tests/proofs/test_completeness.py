"""Made to go on after each solution, the search must meet every solution under some names: no rule may cut one off."""

from functools import cache
from itertools import permutations
from math import comb

import numpy as np
import pytest

from kcolor import best_known
from kcolor.proofs.cuts.branching import SubtreeSearch
from kcolor.proofs.cuts.spanning_trees import TreePacking, pack
from tests.bounds.colorings import vertex_sets
from tests.proofs.families import all_sets, has_disjoint_trees

pytestmark = pytest.mark.slow  # the search takes half a minute to compile


@cache
def renamings(n):
    """[permutation, set]: the set's image."""
    holds = np.arange(2**n) >> np.arange(n)[:, None] & 1
    return (1 << np.array(list(permutations(range(n))))) @ holds


def least_copy(n, sets):
    copies = np.sort(renamings(n)[:, sets])
    return tuple(copies[np.lexsort(copies.T)[0]].tolist())


def solutions_met(n, k, monkeypatch):
    met = []

    def note_and_go_on(n, sets):
        packing = pack(n, sets)
        if packing.trees is None or len(sets) < k:
            return packing
        met.append(sets)
        return TreePacking(None, [])

    monkeypatch.setattr("kcolor.proofs.cuts.branching.pack", note_and_go_on)
    search = SubtreeSearch(n, k)
    while search.levels:
        search.advance(1000)
    return {least_copy(n, sets) for sets in met}


def pairwise_meeting(k, candidates, edges):
    if not k:
        yield []
        return
    for i, first in enumerate(candidates):
        if (needed := first.bit_count() - 1) * k <= edges:  # the candidates rise in size
            later = [vertices for vertices in candidates[i:] if vertices & first]
            yield from ([first, *rest] for rest in pairwise_meeting(k - 1, later, edges - needed))


@pytest.mark.parametrize(("n", "k"), [(4, 2), (4, 3), (4, 4), (5, 4), (5, 6)])
def test_the_search_meets_all_that_brute_force_does(n, k, monkeypatch):
    families = {least_copy(n, sets) for sets in pairwise_meeting(k, all_sets(n).tolist(), comb(n, 2))}
    solutions = {sets for sets in families if has_disjoint_trees(sets)}
    assert solutions and solutions_met(n, k, monkeypatch) == solutions


def test_the_search_meets_the_record(monkeypatch):
    assert least_copy(7, vertex_sets(best_known(7))) in solutions_met(7, 10, monkeypatch)
