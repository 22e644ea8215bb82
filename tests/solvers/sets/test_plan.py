from itertools import combinations_with_replacement

import networkx as nx
import pytest

from kcolor.bounds.projective import lines
from kcolor.kernel.rng import new_rng
from kcolor.solvers.sets.line_plan import CLASSES, DEMANDS, PURE, make_plan, new_planner


def planned(q, k, outside, seed=0):
    planner = new_planner(lines(q))
    return make_plan(planner, new_rng(seed), k, outside), planner.best_plan.tolist()


@pytest.mark.parametrize(
    ("q", "k", "outside"), [(2, 3, 0), (2, 20, 3), (3, 47, 6), (4, 90, 9), (5, 171, 15), (7, 280, 7)]
)
def test_a_plan_has_k_classes_and_the_overload_that_it_claims(q, k, outside):
    overload, plan = planned(q, k, outside)
    assert sum(row[CLASSES] for row in plan) == k
    asked = [0] * len(plan)
    for line, row in zip(lines(q), plan, strict=True):
        rooted_outside = row[CLASSES] - row[PURE]
        assert all(0 <= demand <= rooted_outside for demand in row[DEMANDS:])
        own_edges = q * row[PURE] + sum(rooted_outside - demand for demand in row[DEMANDS:])
        assert row[PURE] >= 0
        assert own_edges <= q * (q + 1) // 2
        for point, demand in zip(line, row[DEMANDS:], strict=True):
            asked[point] += demand
    assert overload == sum(max(0, demand - outside) for demand in asked)


def overload_by_flow(chosen, outside):
    """The overload of the Fano plane with these classes, the first on each line being pure."""
    graph, wanted = nx.DiGraph(), 0
    for index, line in enumerate(lines(2)):
        pure = min(1, chosen.count(index))
        rooted_outside = chosen.count(index) - pure
        wanted += 3 * rooted_outside
        graph.add_edge("source", line, capacity=3 - 2 * pure)
        for point in line:
            graph.add_edge(line, (index, point, "demand"))
            graph.add_edge("source", point, capacity=outside)
            graph.add_edge(point, (index, point, "demand"))
            graph.add_edge((index, point, "demand"), "sink", capacity=rooted_outside)
    return wanted - nx.maximum_flow_value(graph, "source", "sink")


@pytest.mark.parametrize(("k", "outside"), [(9, 0), (10, 0), (10, 1)])
def test_the_plan_is_as_good_as_the_best_of_all_on_the_fano_plane(k, outside):
    extras = combinations_with_replacement(range(7), k - 7)
    assert planned(2, k, outside)[0] == min(overload_by_flow([*range(7), *extra], outside) for extra in extras)


def test_a_plan_cannot_beat_the_count_of_edges():
    """At n = 37, the 93 pure classes leave 31·6 edges, and any other class takes 6."""
    assert planned(5, 124, 6)[0] == 0
    assert planned(5, 125, 6)[0] >= 6
