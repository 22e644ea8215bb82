"""Rates written as x/G."""

import pickle
from dataclasses import replace

import networkx as nx
import pytest

from kcolor import EA, GA, Budget, InputError, RandomSearch, RankGA, solve
from kcolor.search.rates import at_genes, genes_changed

BUDGET = Budget(steps=4000)


def course(solver, **problem):
    result = solve(solver=solver, seed=2, budget=BUDGET, **problem)
    return result.coloring, result.found_at_steps, result.evaluations


@pytest.mark.parametrize(("text", "x"), [("1.5/G", 1.5), (" 2 / G ", 2), ("1e-2/G", 0.01), ("0/G", 0), ("80/G", 80)])
def test_x_is_divided_by_the_genes_up_to_1(text, x):
    assert (genes_changed(text), at_genes(text, 40)) == (x, min(1, x / 40))


@pytest.mark.parametrize("value", [0.2, 3, None, "flat", "-1/G", "1/n", "G", "1/G/2", [1]])
def test_any_other_value_stays(value):
    assert genes_changed(value) is None and at_genes(value, 40) is value


@pytest.mark.parametrize(
    ("kind", "key"),
    [
        (RankGA, "max_mutation"),
        (RankGA, "local_mutation"),
        (GA, "mutation_rate"),
        (GA, "crossover_rate"),
        (EA, "mutation_rate"),
        (RandomSearch, "local_mutation"),
    ],
)
def test_it_stays_in_the_settings_and_gives_the_run_of_its_number(kind, key):
    solver = kind(**{key: "7.5/G"})
    assert getattr(pickle.loads(pickle.dumps(solver)), key) == "7.5/G"
    assert solve(9, solver, budget=BUDGET).coloring.provenance["settings"][key] == "7.5/G"
    for problem, genes in ({"n": 9}, 36), ({"n": 12}, 66), ({"host": "K5,6"}, 30):
        assert course(solver, **problem) == course(kind(**{key: 7.5 / genes}), **problem)
    assert course(solver, n=12) != course(kind(**{key: 7.5 / 36}), n=12)


def test_components_share_the_rate_of_the_smallest():
    host = nx.disjoint_union(nx.complete_graph(8), nx.complete_graph(7))
    keys = {"host": host, "budget": Budget(steps=25_000)}
    written, number = (solve(solver=RankGA(max_mutation=rate), **keys) for rate in ("1.2/G", 1.2 / 21))
    assert (written.coloring, written.evaluations) == (number.coloring, number.evaluations)


def flips(m):
    for edge in range(len(m.colors)):
        if m.rng.random() < m.params.rate:
            m.colors[edge] = m.rng.integers(m.palette)


@pytest.mark.slow
def test_a_param_takes_it_too():
    solver = EA(mutation=flips, params={"rate": "2/G"})
    assert solver.params == {"rate": "2/G"}
    assert course(solver, n=9) == course(replace(solver, params={"rate": 2 / 36}), n=9)
    assert course(solver, n=9) != course(replace(solver, params={"rate": 2 / 45}), n=9)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: RankGA(max_mutation="0/G"), r"max_mutation must be .* above 0 .* or x/G.*got '0/G'"),
        (lambda: GA(mutation_rate="1/n"), r"mutation_rate must be .* or x/G.*got '1/n'"),
        (lambda: EA(params={"rate": "-2/G"}), r"params.rate must be .* or x/G, got '-2/G'"),
        (lambda: solve(10, RankGA(max_mutation="0.5/G")), "max_mutation must be above 1/G = 1/45"),
    ],
)
def test_a_bad_rate_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
