"""ψ_c of other hosts: verified k after 10 s on one core, seed 1."""

import networkx as nx

from kcolor import Budget, solve
from kcolor.catalog.upper import upper_bound
from kcolor.formats.hosts import problem_at
from tests.benchmarks.measure import heading, row
from tests.benchmarks.peer import SECONDS, embedded

NAMED = "petersen", "grid8x8", "Q4", "Q5", "Q6", "K5,5", "K10,10", "K32,32", "K5,5,5"
RANDOM = {
    "random cubic, n = 64": nx.random_regular_graph(3, 64, seed=1),
    "G(40, 0.2)": nx.gnp_random_graph(40, 0.2, seed=1),
    "G(30, 0.7)": nx.gnp_random_graph(30, 0.7, seed=1),
}


def main():
    heading("host", "edges", "minorminer", "`auto`", "upper bound")
    for name, host in ({name: name for name in NAMED} | RANDOM).items():
        n, problem = problem_at(None, "connected", host)
        ours = solve(host=host, solver="auto", seed=1, budget=Budget(seconds=SECONDS)).k
        row(name, problem.edge_count(n), embedded(n, problem), ours, upper_bound(n, problem).value)
