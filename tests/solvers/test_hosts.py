"""`auto` on hosts that are not complete: its floors, its team, and the kernels that shift edges."""

import random
from itertools import combinations

import networkx as nx
import pytest

from kcolor import Auto, Budget, solve, verify
from kcolor.io.hosts import problem_at
from kcolor.kernel.rng import new_rng
from kcolor.search.checkpoint import Checkpoint, Tally
from kcolor.solvers.hosts.clique import largest_clique, star_coloring
from kcolor.solvers.hosts.partition import FAULTS, K
from kcolor.solvers.hosts.weighting import Weighting
from tests.benchmarks.host_graphs import HALVES, tailed_star

INDICES = "connected", "achromatic", "pseudoachromatic"


def advance(search, until, cuts=None):
    while search.steps < until:
        search.advance(min(until, search.steps + cuts.choice([1, 77, 30_000])) if cuts else until)
    assert search.steps == until
    return search


@pytest.mark.parametrize(
    ("graph", "k"),
    [
        (tailed_star(20, 40), 20),
        (nx.lollipop_graph(10, 50), 16),
        (nx.barbell_graph(10, 20), 16),
        (nx.barabasi_albert_graph(64, 1, seed=1), 18),
    ],
)
def test_tails_and_bottlenecks_do_not_hold_it_back(graph, k):
    assert solve(host=graph, solver="auto", budget=Budget(steps=2_000_000, target=k)).k >= k


@pytest.mark.parametrize("index", INDICES)
def test_it_is_never_below_the_largest_degree(index):
    for seed in range(12):
        graph = nx.gnm_random_graph(5 + 5 * seed, 3 + 6 * seed, seed=seed)
        result = solve(host=graph, index=index, solver="auto", budget=Budget(steps=1))
        assert result.k >= max(degree for _, degree in graph.degree)


@pytest.mark.slow
@pytest.mark.parametrize(("index", "k"), [("connected", 26), ("achromatic", 39), ("pseudoachromatic", 39)])
def test_a_clique_gives_what_it_gives_alone(index, k):
    """These are the values of K_13, which take a plane."""
    graph = nx.lollipop_graph(13, 30)
    graph = nx.relabel_nodes(graph, dict(zip(graph, random.Random(0).sample(range(43), 43), strict=True)))
    assert solve(host=graph, index=index, solver="auto", budget=Budget(steps=100_000, target=k)).k >= k


@pytest.mark.slow
@pytest.mark.parametrize("index", INDICES[1:])
@pytest.mark.parametrize("seed", range(3))
def test_the_sister_indices_reach_36_on_k_6_15(index, seed):
    assert (
        solve(host="K6,15", index=index, solver="auto", seed=seed, budget=Budget(steps=50_000_000, target=36)).k == 36
    )


def test_the_clique_is_a_largest_one_and_a_hard_graph_does_not_stall_it():
    for seed in range(20):
        graph = nx.gnp_random_graph(10 + seed, 0.3 + 0.03 * seed, seed=seed)
        clique = largest_clique(*problem_at(None, "connected", graph))
        assert all(graph.has_edge(*pair) for pair in combinations(clique, 2))
        assert len(clique) == max(map(len, nx.find_cliques(graph)))
    pentagons = nx.complement(nx.disjoint_union_all([nx.cycle_graph(5)] * 12))
    assert len(largest_clique(*problem_at(None, "connected", pentagons))) == 24


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.grid_2d_graph(8, 8), nx.path_graph(3)])
def test_shifts_keep_the_classes_connected_and_count_the_unmet_pairs(graph):
    n, problem = problem_at(None, "connected", graph)
    search = Weighting(star_coloring(n, problem), new_rng(1), 1.0)
    partition = search._partition
    for until in range(1, 200_000, 9_001):
        advance(search, until)
        edges = problem.edges(n)
        classes = [nx.Graph([e for e in edges if partition.color[e] == c]) for c in range(partition.counts[K])]
        assert all(map(nx.is_connected, classes)) and sum(len(each.edges) for each in classes) == len(edges)
        assert [set(each) for each in classes] == [
            {v for v in range(n) if int(word) >> v & 1} for word in partition.sets[: len(classes)]
        ]
        assert partition.counts[FAULTS] == sum(set(a).isdisjoint(b) for a, b in combinations(classes, 2))
        assert verify(search.best()) and search.best().k == search.best_k


@pytest.mark.parametrize(("index", "host"), [("connected", nx.ring_of_cliques(4, 7)), ("achromatic", "K6,6")])
def test_its_course_depends_neither_on_pauses_nor_on_a_checkpoint(index, host, tmp_path):
    n, problem = problem_at(None, index, host)
    whole = advance(Auto().begin(n, 3, None, problem), 1_500_000)
    first = advance(Auto().begin(n, 3, None, problem), 600_001, random.Random(0))
    checkpoint = Checkpoint(tmp_path / "state.npz")
    checkpoint.save(first, Tally(first.best()))
    second = Auto().begin(n, 3, None, problem)
    assert checkpoint.restore(second)
    advance(second, 1_500_000, random.Random(1))
    assert (second.best(), second.metrics()) == (whole.best(), whole.metrics())


@pytest.mark.parametrize("index", INDICES)
def test_it_goes_on_from_a_start(index):
    keys = {"host": nx.gnp_random_graph(24, 0.5, seed=3), "index": index, "solver": "auto"}
    start = solve(**keys, budget=Budget(steps=2_000)).coloring
    assert solve(**keys, start=start, budget=Budget(steps=1)).k >= start.k
    assert solve(**keys, start=start, budget=Budget(steps=400_000)).k > start.k


def test_the_benchmark_has_two_halves_of_different_hosts():
    assert len(HALVES["design"]) == len(HALVES["report"]) >= 30
    assert not set(HALVES["design"]) & set(HALVES["report"])
