"""Repair of invalid colourings, against brute force and on spoilt records."""

import random
from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import pytest

from kcolor import Coloring, best_known, verify
from kcolor.io.hosts import problem_at
from kcolor.model.indices import INDICES
from kcolor.model.problem import Problem
from kcolor.solvers.repair import Repair, repair

pytestmark = pytest.mark.slow  # it takes long to compile

every_index = pytest.mark.parametrize("index", INDICES)


def spoilt(coloring, edges, rng):
    """An invalid colouring with the same colours."""
    while True:
        colors = list(coloring.colors)
        for e in rng.sample(range(len(colors)), edges):
            colors[e] = rng.randrange(coloring.k)
        if len(set(colors)) == coloring.k and not verify(changed := replace(coloring, colors=colors)):
            return changed


def random_coloring(n, problem, k, rng):
    return Coloring.from_labels(n, (rng.randrange(k) for _ in problem.edges(n)), problem=problem)


def named(coloring):
    names = coloring.color_names or [str(color) for color in range(coloring.k)]
    return {(u, v): names[color] for u, v, color in coloring.edges()}


def checked_repair(coloring, **keys):
    """A repair that is valid, and whose lists say exactly what became of the names."""
    found = repair(coloring, **keys)
    before, after = named(coloring), named(found.coloring)
    assert verify(found.coloring) and found.coloring.vertex_names == coloring.vertex_names
    assert [(c.u, c.v) for c in found.changes] == [edge for edge in after if after[edge] != before[edge]]
    assert {(c.u, c.v, c.old) for c in found.changes} <= set(coloring.edges())
    assert {(c.u, c.v, c.new) for c in found.changes} <= set(found.coloring.edges())
    lost = {before[u, v] for u, v, color in coloring.edges() if color in found.given_up}
    assert lost == set(before.values()) - set(after.values())
    return found


def has_repair(coloring, changes):
    for edges in combinations(range(len(coloring.colors)), changes):
        for new in product(range(coloring.k), repeat=changes):
            colors = list((dict(enumerate(coloring.colors)) | dict(zip(edges, new, strict=True))).values())
            if len(set(colors)) == coloring.k and verify(replace(coloring, colors=colors)):
                return True
    return False


@every_index
@pytest.mark.parametrize("n", [7, 13, 22, pytest.param(64, marks=pytest.mark.slow)])
def test_a_record_with_one_or_two_edges_spoilt_comes_back_with_its_k(n, index):
    record, rng = best_known(n, index=index), random.Random(n)
    assert repair(record) == Repair(record)
    for edges in 1, 1, 2, 2, 2:
        found = checked_repair(spoilt(record, edges, rng))
        assert found.coloring.k >= record.k and 1 <= len(found.changes) <= edges


@pytest.mark.long
def test_so_does_the_largest():
    record = best_known(1000)
    found = repair(spoilt(record, 2, random.Random(0)))
    assert found.coloring.k == record.k and len(found.changes) <= 2


@pytest.mark.slow
@every_index
def test_brute_force_finds_no_repair_with_fewer_changes(index):
    rng, needed = random.Random(0), set()
    for seed in range(25):
        n, problem = problem_at(None, index, nx.connected_watts_strogatz_graph(5 + seed % 2, 4, 0.5, seed=seed))
        coloring = random_coloring(n, problem, 5 + seed % 3, rng)
        found = checked_repair(coloring, steps=10**6)
        changes = 3 if found.given_up else min(len(found.changes), 3)
        assert not any(has_repair(coloring, fewer) for fewer in range(changes)), coloring
        needed.add(changes)
    assert {2, 3} <= needed


@pytest.mark.slow
@every_index
def test_too_many_colours_are_cut_down_to_the_index(index):
    for n in 4, 5, 6:
        rainbow = Coloring(n, range(n * (n - 1) // 2), problem=Problem(index))
        assert checked_repair(rainbow).coloring.k == best_known(n, index=index).k


@every_index
@pytest.mark.parametrize("steps", [0, 10**5])
def test_any_colouring_of_any_host_is_repaired_alike_each_time(index, steps):
    rng = random.Random(1)
    for seed in range(30):
        n, problem = problem_at(None, index, nx.gnm_random_graph(4 + seed % 9, 1 + seed, seed=seed))
        coloring = random_coloring(n, problem, rng.randint(1, 12), rng)
        if seed % 2:
            names = {"vertex_names": tuple(f"v{v}" for v in range(n))}
            coloring = replace(coloring, **names, color_names=tuple(str(c + 2) for c in range(coloring.k)))
        assert checked_repair(coloring, steps=steps) == repair(coloring, steps)


def test_even_without_effort_a_star_of_colours_stays():
    found = checked_repair(random_coloring(40, Problem(), 100, random.Random(0)), steps=0)
    assert found.coloring.k >= 39


def test_a_stray_colour_on_one_edge_is_given_up():
    record = best_known(13)
    found = checked_repair(Coloring.from_labels(13, (-1, *record.colors[1:])), steps=10**7)
    assert (found.coloring.k, found.given_up, len(found.changes)) == (record.k, (0,), 1)


def test_a_proper_colouring_may_need_new_colours():
    found = checked_repair(Coloring(4, [0] * 6, problem=Problem("achromatic"), color_names=("1",)))
    assert found.coloring.color_names == ("1", "2", "3") and len(found.changes) == 4


def test_for_the_connected_index_the_best_component_is_kept():
    n, problem = problem_at(None, "connected", nx.disjoint_union(nx.path_graph(3), nx.star_graph(3)))
    found = checked_repair(Coloring(n, range(5), problem=problem))
    assert (found.coloring.problem, found.given_up, found.changes) == (problem.parts()[1], (0, 1), ())
