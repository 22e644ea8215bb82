"""The solvers on other problems than ψ_c of K_n."""

from dataclasses import dataclass
from itertools import combinations

import networkx as nx
import pytest

from kcolor import (
    Budget,
    Coloring,
    InputError,
    Orbits,
    OwnCodeError,
    Problem,
    RankGA,
    Weights,
    check_solver,
    solve,
    verify,
)
from kcolor.bounds.constructions import bouchet_coloring
from kcolor.io.hosts import as_host
from kcolor.kernel.rng import new_rng
from kcolor.model.resize import resize
from kcolor.solvers.orbits.annealer import COST, FREE, HELD
from kcolor.solvers.orbits.groups import Group
from kcolor.solvers.orbits.plane_start import plane_start

SISTERS = "achromatic", "pseudoachromatic"
ISLANDS = nx.disjoint_union_all([nx.star_graph(4), nx.empty_graph(2), nx.petersen_graph(), nx.hypercube_graph(4)])


@pytest.mark.parametrize(
    ("solver", "index", "host"),
    [
        ("anneal", "connected", "Q4"),
        ("anneal", "connected", ISLANDS),
        ("auto", "connected", ISLANDS),
        ("auto", "connected", nx.lollipop_graph(7, 5)),
        ("auto", "achromatic", ISLANDS),
        ("auto", "pseudoachromatic", nx.lollipop_graph(7, 5)),
        (RankGA(local_mutation=0.5), "connected", ISLANDS),
        (RankGA(local_mutation=0.5), "achromatic", ISLANDS),
        ("rank_ga", "achromatic", "K12"),
        ("rank_ga", "pseudoachromatic", "K5,5"),
        (Orbits(patience=2000), "achromatic", "K14"),
        (Orbits(patience=2000), "achromatic", "C15"),
        (Orbits(patience=2000), "pseudoachromatic", ISLANDS),
    ],
)
@pytest.mark.slow
def test_it_passes_the_public_checks(solver, index, host):
    check_solver(solver, index=index, host=host, steps=45_000)


@pytest.mark.parametrize(
    ("host", "k"), [("petersen", 6), ("K5,5", 9), ("K10,10", 19), ("Q5", 13), ("grid8x8", 10), ("C9", 3)]
)
def test_auto_reaches_what_minorminer_does(host, k):
    assert solve(host=host, solver="auto", budget=Budget(steps=100_000_000, target=k)).k == k


def test_a_search_that_meets_a_hosts_bound_stops_there():
    assert solve(host="petersen", solver="auto").stopped_by == "upper_bound"


def test_the_certificate_of_a_disconnected_host_holds_its_best_component():
    graph = nx.relabel_nodes(nx.disjoint_union(nx.cycle_graph(12), nx.complete_graph(4)), "v{}".format)
    found = solve(host=graph, solver="auto").coloring
    assert found.k == 4 and set(found.to_networkx().edges) == set(combinations(["v12", "v13", "v14", "v15"], 2))
    whole = solve(host=graph, solver="auto", index="achromatic", budget=Budget(steps=1000)).coloring
    assert len(whole.colors) == 18


@pytest.mark.slow
def test_the_ga_counts_clashes_in_place_of_split_classes():
    reports = []
    solve(8, index="achromatic", budget=Budget(steps=2000), progress=reports.append, diagnostics=True)
    assert {"clashes", "diagnostics.term.clashes"} <= reports[-1].metrics.keys() and "split_classes" not in reports[
        -1
    ].metrics
    solver = RankGA(weights=Weights(pairs=0, colors=1, std=0, avg=0), max_mutation=0.5)
    search, clashing = solver.begin(8, 0, None, Problem("achromatic")), 0
    search.advance(2000)
    for genes, fitness in zip(search.state.population.genes.tolist(), search.state.fitness, strict=True):
        at = [(u, genes[u][v]) for u in range(8) for v in range(8) if u != v]
        assert fitness == len({color for _, color in at}) - (len(at) - len(set(at)))
        clashing += len(at) > len(set(at))
    assert clashing


@pytest.mark.parametrize("index", SISTERS)
@pytest.mark.parametrize(("n", "group"), [(9, 1), (11, 5), (10, "3x3"), (14, 6), (64, 21)])
def test_the_running_cost_of_orbits_is_that_of_the_whole_colouring(n, group, index):
    search = Orbits(group=group, patience=10**6).begin(n, 1, None, Problem(index))
    group = Group.parse(group)
    for until in range(1, 3000, 293):
        search.advance(until)
        inner, (symmetry, _) = search.state.annealer, search._tables()
        moving = group if len(symmetry.plus) > 1 else Group(1)
        held = [[] for _ in range(inner.counts[HELD])]
        for ends, owner, shift in zip(symmetry.ends.tolist(), inner.owner, inner.shift.tolist(), strict=False):
            if owner != FREE:
                held[owner] += [moving.move(shift, end, n) for end in ends]
        images = [{moving.move(s, end, n) for end in ends} for ends in held for s in range(moving.order)]
        unmet = sum(set(ends).isdisjoint(image) for ends in held for image in images)
        clashes = sum(len(ends) - len(set(ends)) for ends in held) * (index == "achromatic")
        assert inner.counts[COST] == unmet + 4 * clashes


@pytest.mark.parametrize("q", [3, 5, 7, 9])
def test_bouchets_colouring_has_qn_colours(q):
    coloring = bouchet_coloring(q, Problem("achromatic"))
    assert verify(coloring) and coloring.k == q * coloring.n == q * (q * q + q + 1)


@pytest.mark.parametrize("index", SISTERS)
@pytest.mark.parametrize(
    ("q", "n"),
    [
        (3, 9),
        (3, 14),
        (3, 15),
        (3, 22),
        pytest.param(5, 38, marks=pytest.mark.slow),
        pytest.param(7, 64, marks=pytest.mark.slow),
    ],
)
def test_a_plane_grows_and_shrinks_to_a_valid_colouring(q, n, index):
    coloring = plane_start(q, n, Problem(index), new_rng(0))
    assert verify(coloring) and coloring.n == n
    assert coloring.k >= q * (q * q + q + 1) or n < q * q + q + 1
    assert verify(resize(coloring, n - 1)) and verify(resize(coloring, n + 1))


@pytest.mark.parametrize(
    ("settings", "host", "message"),
    [
        ({"group": 4}, "petersen", "no symmetry of petersen"),
        ({"plane": 3}, "Q4", "complete"),
        ({"group": "x"}, "K9", "5x5"),
    ],
)
def test_orbits_refuses_what_does_not_fit(settings, host, message):
    with pytest.raises(InputError, match=message):
        solve(host=host, solver=Orbits(**settings), index="achromatic")


class Star:
    steps = 0

    def __init__(self, n, problem):
        self._found = Coloring.from_labels(n, [0 if u else v for u, v in problem.edges(n)], problem=problem)

    def advance(self, until):
        self.steps = until

    def best(self):
        return self._found


@dataclass(frozen=True)
class Stars:
    mistaken: bool = False

    def begin(self, n, seed, start, problem=None):
        return Star(n, Problem() if self.mistaken else problem)


@dataclass(frozen=True)
class Unaware:
    def begin(self, n, seed, start):
        return Star(n, Problem())


def test_an_own_solver_takes_part_by_accepting_the_problem():
    about = {"host": "K1,4", "budget": Budget(steps=10)}
    assert solve(solver=Stars(), **about).coloring.problem.host == as_host("K1,4")
    with pytest.raises(OwnCodeError, match="another problem"):
        solve(solver=Stars(mistaken=True), **about)
    with pytest.raises(InputError, match="takes no keyword `problem`"):
        solve(solver=Unaware(), **about)
