"""The achromatic arboricity: its verifier, completion, bounds, solvers and records."""

import random
from itertools import combinations

import networkx as nx
import pytest

from kcolor import (
    Budget,
    Coloring,
    Cycles,
    InputError,
    Planes,
    Problem,
    best_known,
    check_solver,
    known_bounds,
    solve,
    verify,
)
from kcolor.bounds.counting import REFUTED_ARBORICITY, arboricity_bound
from kcolor.bounds.projective import BIPLANE_POINTS, blocks
from kcolor.io.hosts import problem_at
from kcolor.model.completion import complete, plainest
from kcolor.model.cycles import find_cycle
from kcolor.model.resize import resize
from kcolor.proofs.exact import Outcome, decide
from kcolor.records import check
from kcolor.solvers.cycles.recoloring import FAULTS, K
from tests.records.test_certificates import replay

INDEX = "arboricity"
PROBLEM = Problem(INDEX)


def has_cycle(edges):
    return bool(edges) and not nx.is_forest(nx.Graph(edges))


def random_coloring(seed):
    rng = random.Random(seed)
    n = rng.randint(4, 9)
    k = rng.randint(2, 2 * n)
    return Coloring.from_labels(n, (rng.randrange(k) for _ in combinations(range(n), 2)), problem=PROBLEM)


def test_the_verifier_names_the_faults_that_networkx_finds():
    for seed in range(40):
        coloring = random_coloring(seed)
        classes, verdict = coloring.classes(), verify(coloring)
        assert verdict.cyclic_classes == tuple(color for color, edges in enumerate(classes) if has_cycle(edges))
        pairs = combinations(range(coloring.k), 2)
        assert verdict.unmet_pairs == tuple((a, b) for a, b in pairs if not has_cycle(classes[a] + classes[b]))


def test_two_matchings_meet_if_they_alternate_round_a_cycle():
    assert verify(Coloring(4, (0, 1, 2, 2, 1, 0), problem=PROBLEM)).valid


def test_a_cycle_is_found_in_order():
    for seed in range(60):
        edges = list(nx.gnm_random_graph(10, 4 + seed % 7, seed).edges)
        cycle = find_cycle(edges)
        assert bool(cycle) == has_cycle(edges) and set(cycle) <= set(edges)
        assert all(len(set(edge) & set(cycle[place - 1])) == 1 for place, edge in enumerate(cycle))


def test_completing_loses_no_colour():
    for seed in range(20):
        n, problem = problem_at(None, INDEX, nx.gnm_random_graph(12, 5 + 3 * seed, seed))
        assert verify(plainest(n, problem))
    nine = {(u, v): color for u, v, color in best_known(8, index=INDEX).edges()}
    verdict = verify(complete(14, nine, problem=PROBLEM))
    assert verdict.valid and verdict.k >= 9


def test_resizing_keeps_a_colouring_valid():
    for n in 3, 8, 17:
        record = best_known(n, index=INDEX)
        assert verify(resize(record, n - 1)) and verify(resize(record, n + 1)).k == record.k + 1
        assert verify(resize(record, n + 1))


@pytest.mark.parametrize("q", BIPLANE_POINTS)
def test_any_two_blocks_of_a_biplane_share_two_points(q):
    assert len(blocks(q)) == BIPLANE_POINTS[q] and {len(block) for block in blocks(q)} == {q + 2}
    assert {len(set(first) & set(second)) for first, second in combinations(blocks(q), 2)} == {2}


@pytest.mark.slow
def test_each_n_has_a_record_with_its_command_that_reaches_the_public_value():
    rows = [known_bounds(n, index=INDEX) for n in range(2, 65)]
    for row in rows:
        assert (row.public_record or 0) <= row.lower.value <= row.upper.value
        assert f"kcolor solve n={row.n} index=arboricity " in best_known(row.n, index=INDEX).provenance["command"]
    assert [row.lower.value for row in rows if row.exact] == [1, 2, 3, 4, 6, 7, 9]
    assert sum(row.lower.value > row.public_record for row in rows if row.public_record) == 34


@pytest.mark.parametrize("n", [8, 15, 30, 37])
def test_the_standalone_checker_accepts_the_record(n):
    record = best_known(n, index=INDEX)
    assert check.fault(record.k, list(record.colors), list(map(set, PROBLEM.edges(n))), INDEX) == ""


@pytest.mark.slow
@pytest.mark.parametrize("n", REFUTED_ARBORICITY)
def test_the_exact_search_repeats_each_refutation(n):
    assert decide(n, PROBLEM, REFUTED_ARBORICITY[n]).outcome is Outcome.REFUTED


@pytest.mark.slow
def test_the_exact_search_finds_nothing_above_the_counting_bound():
    for graph in nx.graph_atlas_g()[53:]:
        if graph.edges:
            n, problem = problem_at(None, INDEX, graph)
            assert decide(n, problem, arboricity_bound(problem.edges(n)) + 1).outcome is Outcome.REFUTED


@pytest.mark.slow
@pytest.mark.parametrize("host", ["K9", "K5,6", "grid8x8"])
def test_the_annealer_counts_the_pairs_that_networkx_does(host):
    n, problem = problem_at(None, INDEX, host)
    search = Cycles(temperature=2).begin(n, 0, None, problem)
    for until in range(500, 10_000, 500):
        search.advance(until)
        state = search.state
        classes = [[edge for edge in problem.edges(n) if state.color[edge] == c] for c in range(state.counts[K])]
        assert not any(map(has_cycle, classes))
        assert state.counts[FAULTS] == sum(not has_cycle(a + b) for a, b in combinations(classes, 2))


@pytest.mark.slow
def test_the_solvers_pass_the_public_checks():
    check_solver("cycles", index=INDEX, host="K5,6")
    check_solver("planes", index=INDEX, n=20)
    assert [solve(n, "auto", index=INDEX, budget=Budget(steps=100)).k for n in (16, 37)] == [24, 83]


@pytest.mark.slow
@pytest.mark.parametrize("n", [8, 18, 31])
def test_the_command_finds_the_certificate_again(n):
    """`make bench ARGS=replay` does this for every n."""
    assert replay(best_known(n, index=INDEX).provenance["command"]) == best_known(n, index=INDEX)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"n": 9, "solver": "cycles"}, "solver=cycles needs index=arboricity, got index=connected"),
        ({"n": 9, "solver": "anneal", "index": INDEX}, "needs index=connected"),
        ({"n": 9, "solver": "orbits", "index": INDEX}, "needs index=achromatic"),
        ({"n": 9, "solver": "planes", "index": INDEX}, "biplane of 11 points, must be a whole number from 11 to 64"),
        ({"n": 40, "solver": Planes(order=5), "index": INDEX}, "must be one of 3, 4, 7"),
        ({"host": "Q4", "solver": "planes", "index": INDEX}, "solver=auto does any"),
    ],
)
def test_a_solver_without_a_case_refuses(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve(**arguments)
