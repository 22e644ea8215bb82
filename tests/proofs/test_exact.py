"""The exact search, against brute force, published values and sums that another program found."""

import random
from itertools import combinations

import networkx as nx
import pytest

from kcolor import InputError, verify
from kcolor.io.hosts import problem_at
from kcolor.model.problem import Problem
from kcolor.proofs import exact
from kcolor.proofs.exact import Outcome, decide, levels
from kcolor.proofs.exact.levels import MAX_AUTOMORPHISMS, edge_automorphisms
from tests.problems.test_brute_force import GRAPHS, suits, true_value

INDICES = "connected", "achromatic", "pseudoachromatic"


def value(n, problem):
    k = 0
    while (decision := decide(n, problem, k + 1, 10**8)).outcome is Outcome.FOUND:
        assert verify(decision.coloring) and decision.coloring.k > k
        k = decision.coloring.k
    assert decision.outcome is Outcome.REFUTED and decision.coloring is None
    return k


@pytest.mark.slow
@pytest.mark.parametrize("index", [*INDICES, "arboricity"])
def test_it_agrees_with_brute_force_on_every_graph_with_up_to_five_vertices(index):
    for graph in GRAPHS:
        n, problem = problem_at(None, index, graph)
        best = true_value(graph, index)
        for k in range(1, len(graph.edges) + 2):
            decision = decide(n, problem, k)
            assert decision.outcome is (Outcome.FOUND if k <= best else Outcome.REFUTED), graph.edges
            assert k > best or suits(decision.coloring.classes(), index)


@pytest.mark.parametrize(
    ("index", "values"),
    [
        ("connected", [1, 3, 4, 6, 7, 10, 11, 14]),
        ("achromatic", [1, 3, 3, 7, 8, 11, 14, 18]),
        ("pseudoachromatic", [1, 3, 4, 7, 8, 11, 14, 18]),
    ],
)
def test_the_known_values_of_complete_graphs(index, values):
    for n, known in enumerate(values, 2):
        assert decide(n, Problem(index), known).outcome is Outcome.FOUND
        assert decide(n, Problem(index), known + 1).outcome is Outcome.REFUTED


@pytest.mark.parametrize(("index", "total"), [("connected", 534), ("achromatic", 586), ("pseudoachromatic", 602)])
def test_the_sums_over_the_connected_graphs_on_six_vertices(index, total):
    graphs = [graph for graph in nx.graph_atlas_g() if len(graph) == 6 and nx.is_connected(graph)]
    assert sum(value(*problem_at(None, index, graph)) for graph in graphs) == total


@pytest.mark.parametrize(
    ("host", "index", "k"), [("Q4", "connected", 9), ("K6,6", "connected", 13), ("K6,7", "achromatic", 19)]
)
def test_symmetry_brings_larger_hosts_within_reach(host, index, k):
    assert decide(*problem_at(None, index, host), k, steps=10**7).outcome is Outcome.REFUTED


@pytest.mark.parametrize("index", [*INDICES, "arboricity"])
def test_symmetry_and_the_order_of_the_vertices_change_no_value(index, monkeypatch):
    rng = random.Random(1)
    graphs = [
        nx.petersen_graph(),
        nx.complete_bipartite_graph(3, 5),
        nx.circulant_graph(8, [1, 2]),
        nx.complete_multipartite_graph(2, 2, 3),
        nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(5)),
        nx.windmill_graph(4, 3),
    ]
    shuffled = [nx.relabel_nodes(g, dict(zip(g, rng.sample(list(g), len(g)), strict=True))) for g in graphs]
    values = [value(*problem_at(None, index, graph)) for graph in shuffled]
    monkeypatch.setattr(levels, "edge_automorphisms", lambda edges: edge_automorphisms(edges)[:0])
    assert values == [value(*problem_at(None, index, graph)) for graph in graphs]


@pytest.mark.parametrize(
    ("graph", "order"),
    [(nx.petersen_graph(), 120), (nx.hypercube_graph(4), 384), (nx.frucht_graph(), 1), (nx.complete_graph(8), 40320)],
)
def test_the_automorphisms_are_the_whole_group_or_a_part_of_it(graph, order):
    n, problem = problem_at(None, "connected", graph)
    edges = tuple(problem.edges(n))
    found = edge_automorphisms(edges).tolist()
    assert len(set(map(tuple, found))) == min(order - 1, MAX_AUTOMORPHISMS)
    adjacent = {(e, f) for e, f in combinations(range(len(edges)), 2) if set(edges[e]) & set(edges[f])}
    for image in found[::7]:
        assert {tuple(sorted((image[e], image[f]))) for e, f in adjacent} == adjacent


def test_a_limit_or_an_interruption_leaves_it_undecided_and_pauses_change_nothing(monkeypatch):
    n, problem = problem_at(None, "connected", "Q4")
    whole, found = decide(n, problem, 9), decide(n, problem, 7)
    cut = decide(n, problem, 9, steps=whole.steps // 2)
    assert cut.outcome is Outcome.UNDECIDED and whole.steps // 2 <= cut.steps < whole.steps
    monkeypatch.setattr(exact, "_CHUNK_STEPS", 37)
    assert (decide(n, problem, 9), decide(n, problem, 7)) == (whole, found)
    stopped = decide(n, problem, 9, interrupted=lambda steps: steps > 1000)
    assert stopped.outcome is Outcome.UNDECIDED and 1000 < stopped.steps < whole.steps // 10


def test_a_full_pool_of_candidates_refutes_nothing(monkeypatch):
    for room in 20, 500:
        monkeypatch.setattr(levels, "MAX_CANDIDATES", room)
        assert decide(*problem_at(None, "connected", "Q4"), 9).outcome is Outcome.UNDECIDED


def test_the_best_component_counts_for_the_connected_index():
    n, problem = problem_at(None, "connected", nx.disjoint_union(nx.cycle_graph(9), nx.star_graph(5)))
    assert value(n, problem) == 5


def test_too_many_edges_are_undecided_and_a_bad_k_is_refused():
    assert decide(17, Problem(), 39).outcome is Outcome.UNDECIDED
    assert decide(17, Problem(), 137).outcome is Outcome.REFUTED
    with pytest.raises(InputError, match="k must be a whole number from 1"):
        decide(5, Problem(), 0)


@pytest.mark.slow
def test_more_than_64_edges():
    assert decide(12, Problem(), 26, 10**7).outcome is Outcome.REFUTED
    assert decide(13, Problem("achromatic"), 40, 10**7).outcome is Outcome.REFUTED
    assert value(*problem_at(None, "connected", "K2,40")) == 41
