"""verified k after 10 s on one core, with one seed; in brackets, millions of steps a second."""

import time
from itertools import combinations

import minorminer
import networkx

from kcolor import pipeline, verify
from kcolor.api.upper import upper_bound
from kcolor.model.completion import complete
from kcolor.model.problem import DEFAULT
from tests.benchmarks.measure import heading, row, scratch

SECONDS = 10
ARMS = "rank_ga", "rank_ga_tuned", "anneal", "memetic", "planes", "auto"
NS = 12, 20, 30, 50


def embedded(n, problem=DEFAULT, seconds=SECONDS):
    """Embed K_k in the host's line graph for rising k, in strides that halve at each failure. A chain is a class.

    The seconds are CPU time. It ends early at the upper bound, as our searches do.
    """
    graph = networkx.Graph(problem.edges(n))
    target, star = list(networkx.line_graph(graph).edges), max(degree for _, degree in graph.degree)
    upper = upper_bound(n, problem).value
    wall = cpu = 0.001  # of its calls so far: its timeout is by the clock, so on a busy machine that is stretched
    deadline, chains, stride, seed = time.process_time() + seconds, {}, (star + 1) // 3 or 1, 0
    while (left := deadline - time.process_time()) > 0 and (len(chains) or star) < upper:
        k, seed = (len(chains) or star) + stride, seed + 1  # the edges at one vertex are a clique
        began, began_cpu = time.perf_counter(), time.process_time()
        found = minorminer.find_embedding(
            list(combinations(range(k), 2)),
            target,
            timeout=min(left, seconds / 4) * wall / cpu,
            random_seed=seed,
            initial_chains=chains if stride == 1 else {},
            tries=1,
            chainlength_patience=0,  # by default most of its time goes into shortening chains, which is of no use here
        )
        wall, cpu = wall + time.perf_counter() - began, cpu + time.process_time() - began_cpu
        if found and time.process_time() <= deadline:
            colors = {tuple(sorted(edge)): color for color in found for edge in found[color]}
            verdict = verify(complete(n, colors, problem=problem))
            assert verdict.valid and verdict.k == k
            chains = found
        else:
            stride = max(1, stride // 2)
    return len(chains) or star


def main():
    heading("solver", *(f"n = {n}" for n in NS))
    row("minorminer", *map(embedded, NS))
    with scratch() as store:
        keys = (
            f"arms=[{','.join(ARMS)}]",
            f"n={list(NS)}",
            "seeds=1",
            f"budget.seconds={SECONDS}",
            "workers=1",
        )
        for name, own in pipeline.compare(*keys, f"tracking.dir={store}").summary.groupby("arm", sort=False):
            row(f"`{name}`", *(f"{each.k_max} ({each.steps_per_second / 1e6:.1f})" for each in own.itertuples()))
