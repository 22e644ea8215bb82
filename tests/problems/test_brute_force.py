"""Every index against brute force, on every graph with up to 5 vertices."""

from functools import cache, reduce
from itertools import combinations, product
from operator import or_

import networkx as nx
import pytest

from kcolor import Auto, Budget, Coloring, known_bounds, solve, verify
from kcolor.api.upper import upper_bound
from kcolor.io.hosts import problem_at
from kcolor.model.indices import INDICES
from kcolor.search.loop import Observer, drive
from kcolor.search.values import RunSpec

GRAPHS = [graph for graph in nx.graph_atlas_g()[:53] if graph.edges]
every_index = pytest.mark.parametrize("index", INDICES)


def partitions(edges):
    if not edges:
        yield []
        return
    for rest in partitions(edges[1:]):
        yield [[edges[0]], *rest]
        yield from ([*rest[:place], [edges[0], *part], *rest[place + 1 :]] for place, part in enumerate(rest))


def is_forest(edges):
    """Strip leaves until nothing is left, or only cycles are."""
    while edges:
        ends = [end for edge in edges for end in edge]
        inner = [(u, v) for u, v in edges if ends.count(u) > 1 and ends.count(v) > 1]
        if len(inner) == len(edges):
            return False
        edges = inner
    return True


def suits(classes, index):
    """The definitions, with nothing of kcolor's."""
    if index == "arboricity":
        return all(map(is_forest, classes)) and not any(is_forest(a + b) for a, b in combinations(classes, 2))
    sets = [{end for edge in edges for end in edge} for edges in classes]
    if not all(first & second for first, second in combinations(sets, 2)):
        return False
    if index == "achromatic":
        return all(len(held) == 2 * len(edges) for held, edges in zip(sets, classes, strict=True))
    return index == "pseudoachromatic" or all(nx.is_connected(nx.Graph(edges)) for edges in classes)


@cache
def true_value(graph, index):
    if index == "connected" and not nx.is_connected(graph):
        return max(true_value(graph.subgraph(part).copy(), index) for part in nx.connected_components(graph))
    best = 0
    for classes in partitions(list(graph.edges)):
        if len(classes) > best and suits(classes, index):
            best = len(classes)
    return best


def test_these_are_all_the_graphs():
    assert len(GRAPHS) == 1 + 2 + 4 + 11 + 34 - 5 and len(nx.graph_atlas(53)) == 6


@pytest.mark.slow
@every_index
def test_known_bounds_gives_the_true_value(index):
    for graph in GRAPHS:
        bounds = known_bounds(host=graph, index=index)
        assert bounds.lower.value == bounds.upper.value == true_value(graph, index), graph.edges


@pytest.mark.slow
@pytest.mark.parametrize(("solver", "index"), list(product(["auto", "rank_ga"], INDICES)))
def test_a_search_finds_the_true_value_which_no_bound_excludes(solver, index):
    for graph in GRAPHS:
        value, upper = true_value(graph, index), upper_bound(*problem_at(None, index, graph)).value
        assert value <= upper, graph.edges
        result = solve(host=graph, solver=solver, index=index, budget=Budget(steps=20_000_000, target=value))
        assert result.k == value and suits(result.coloring.classes(), index), graph.edges
        colored = {(u, v) for u, v, _ in result.coloring.edges()}
        assert colored == set(graph.edges) or (index == "connected" and colored < set(graph.edges))


@every_index
def test_the_verifier_agrees_on_every_colouring(index):
    for graph in (graph for graph in GRAPHS if len(graph.edges) <= 6):
        n, problem = problem_at(None, index, graph)
        for classes in partitions(list(graph.edges)):
            color_of = {edge: color for color, edges in enumerate(classes) for edge in edges}
            coloring = Coloring(n, [color_of[edge] for edge in problem.edges(n)], problem=problem)
            assert verify(coloring).valid == suits(classes, index)


@pytest.mark.slow
@every_index
def test_no_search_passes_the_bound_of_a_random_host(index):
    """The loop stops at the bound, so the search is driven here without one."""

    for seed in range(40):
        graph = nx.gnm_random_graph(6 + seed % 5, 4 + seed % 11, seed=seed)
        n, problem = problem_at(None, index, graph)
        spec = RunSpec(n=n, problem=problem, solver=Auto(), budget=Budget(steps=30_000))
        assert drive(spec, 1000, Observer()).k <= upper_bound(n, problem).value


@pytest.mark.slow
@pytest.mark.parametrize(("k", "exists"), [(8, True), (9, False)])
def test_k6_has_complete_colourings_with_eight_colours_but_not_nine(k, exists):
    """Colour by colour, smallest classes first, each meeting all before it. Spare edges can join any class."""
    ends = {edge: sum(1 << end for end in edge) for edge in combinations(range(6), 2)}

    def extends(sets, free, least):
        left = k - len(sets)
        if not left:
            return True
        for size in range(len(least), len(free) // left + 1):
            for edges in combinations(free, size) if sets or size > 1 else [free[:1]]:  # the first edge is any edge
                held = reduce(or_, map(ends.get, edges))
                fits = (size, edges) > (len(least), least) and all(held & other for other in sets)
                if fits and extends([*sets, held], tuple(edge for edge in free if edge not in edges), edges):
                    return True
        return False

    assert extends([], tuple(ends), ((-1, -1),)) == exists
    assert known_bounds(6, index="pseudoachromatic").upper.value == 8
