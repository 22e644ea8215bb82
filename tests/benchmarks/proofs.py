"""every shipped proof log, made again and checked; and estimates of the open cases, by sampling."""

import time
from math import comb

import numpy as np

from kcolor import Budget
from kcolor.proofs.cuts.arrays import FLOOR, Path, length
from kcolor.proofs.cuts.branching import SubtreeSearch, return_to
from kcolor.proofs.prove import prove
from kcolor.proofs.refuted import REFUTED
from tests.benchmarks.measure import heading, row, scratch

ESTIMATED = (17, 39), (18, 42), (19, 48)


def main():
    heading("n", "k", "steps", "search, CPU s", "trim", "check", "log, kB")
    for n, k in REFUTED.items():
        row(n, k, *repeat(n, k))
    print()
    heading("n", "k", "estimated CPU s, seeds 0 and 1")
    for n, k in ESTIMATED:
        row(n, k, ", ".join(f"{estimate(n, k, seed):,.0f}" for seed in range(2)))
    print()
    print(f"At n=14 k=29, {share_obeying_second_moment(14, 29):.0%} of the tries obey the plain second moment.")


def repeat(n, k):
    began = {}
    with scratch() as folder:
        proof = prove(
            n,
            k,
            budget=Budget(seconds=86_400),
            log=folder / "log",
            progress=lambda progress: began.setdefault(progress.stage, time.process_time()),
        )
        assert proof.checked, proof
        seconds = np.diff([*began.values(), time.process_time()])
        return (
            f"{proof.steps:,}",
            *(f"{part:.1f}" for part in seconds),
            f"{(folder / 'log').stat().st_size / 1000:,.0f}",
        )


def estimate(n, k, seed, width=30):
    """The CPU seconds of a search, from about `width` nodes of each depth, each standing for those that were not drawn.

    The estimate is unbiased, but a few subtrees hold most of the work, so it is more often too low than too high.
    """
    rng, search, total = np.random.default_rng(seed), SubtreeSearch(n, k), 0.0
    nodes = [(1.0, copy_of(search.path))]
    while nodes:
        children = []
        for weight, path in nodes:
            seconds, below = expand(search, path)
            total += weight * seconds
            children += [(weight, child, promise) for child, promise in below]
        chances = np.array([weight * promise for weight, _, promise in children])
        for _ in range(10 if children else 0):
            chances = np.minimum(1, chances * width / chances.sum())
        drawn = np.diff(np.floor(np.append(0, chances.cumsum()) + rng.random()))
        nodes = [(children[i][0] / chances[i], children[i][1]) for i in np.flatnonzero(drawn)]
    return total


def expand(search, path):
    """The seconds of a node and of the children that end at once; the other children, with a guess at their size."""
    search.load((), path)
    depth = search.path.counters[FLOOR] = search.depth
    seconds, children = 0.0, []
    while search.levels:
        began = time.process_time()
        search.advance(1)
        if search.depth > depth:
            child, small = copy_of(search.path), search.state.starts[depth + 1, 5]
            entered = time.process_time()
            search.advance(1)
            if search.depth > depth:  # its first step is counted when it is expanded
                children.append((child, small + 20.0))
                began += time.process_time() - entered
                return_to(search.state, depth)
        seconds += time.process_time() - began
    return seconds, children


def share_obeying_second_moment(n, k):
    """Where the family and the programme's amounts obey the inequality, it could not have ruled them out."""
    search, obeys, size = SubtreeSearch(n, k), [], (comb(n, 2) + k) / k
    while search.levels:
        depth = search.depth
        search.advance(1)
        if search.depth > depth:
            sets = search.path.sets[depth, : length(search.path.sets[depth])]
            amounts = search.state.lp.amounts[: len(sets)]
            amounts = np.append(np.ones(depth), amounts * (k - depth) / amounts.sum())
            degrees = amounts @ (np.append(search.path.family[:depth], sets)[:, None] >> np.arange(n) & 1)
            obeys.append(degrees @ degrees >= (k * size) ** 2 / (size * size - size + 1))
    return np.mean(obeys)


def copy_of(path):
    return Path(*(array.copy() for array in path))
