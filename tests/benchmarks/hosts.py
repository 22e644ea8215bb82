"""ψ_c of other hosts: verified k after the same CPU time for each search, seed 1."""

import argparse
import time

from kcolor import Anneal, Auto, Budget
from kcolor.api.solvers import run
from kcolor.api.upper import upper_bound
from kcolor.io.hosts import problem_at
from kcolor.search.loop import Observer
from kcolor.search.values import RunSpec
from tests.benchmarks.host_graphs import HALVES, without_matching
from tests.benchmarks.measure import heading, row
from tests.benchmarks.peer import SECONDS, embedded


def searched(solver, n, problem, seconds, seed=1):
    deadline = time.process_time() + seconds
    spec = RunSpec(n=n, problem=problem, solver=solver, seed=seed, budget=Budget(steps=2**60))
    return run(spec, Observer(interrupted=lambda: time.process_time() >= deadline)).k


def compile_kernels():
    for n in 8, 16:
        searched(Auto(), *problem_at(None, "connected", without_matching(n, 1)), 0)


def main(seconds=SECONDS, half="report"):
    compile_kernels()
    heading("host", "edges", "largest degree", "minorminer", "`anneal`", "`auto`", "upper bound")
    leads = {"minorminer": [], "`anneal`": []}
    for name, graph in HALVES[half].items():
        n, problem = problem_at(None, "connected", graph)
        upper = upper_bound(n, problem).value
        peer = embedded(n, problem, seconds)
        plain, ours = (searched(solver, n, problem, seconds) for solver in (Anneal(), Auto()))
        leads["minorminer"].append(ours - peer)
        leads["`anneal`"].append(ours - plain)
        row(name, len(graph.edges), max(degree for _, degree in graph.degree), peer, plain, ours, upper)
    for rival, own in leads.items():
        above, below = sum(lead > 0 for lead in own), sum(lead < 0 for lead in own)
        print(f"\nIn {seconds:g} s, `auto` is above {rival} on {above} of {len(own)} hosts, and below on {below}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.benchmarks.hosts", description=__doc__)
    parser.add_argument("--seconds", type=float, default=SECONDS, help="of CPU time for each search")
    parser.add_argument("--half", choices=HALVES, default="report")
    main(**vars(parser.parse_args()))
