"""The default tuner against SMAC and Optuna's GPSampler: each tunes `rank_ga`, `ga` and `ea` in 200 runs."""

import json
import os
import subprocess
import tempfile
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import product
from math import sqrt
from pathlib import Path
from statistics import fmean, median, stdev

import optuna
from optuna.distributions import CategoricalDistribution, FloatDistribution, IntDistribution, distribution_to_json

from kcolor import Budget, solve
from kcolor.pipeline.config.compose import compose
from kcolor.pipeline.config.solvers import library_solver
from kcolor.pipeline.config.sweep_job import read_sweep
from kcolor.pipeline.config.values import changed
from kcolor.pipeline.run.search import score
from kcolor.pipeline.store.records import Trial
from kcolor.pipeline.study.tuning import race
from kcolor.pipeline.study.tuning.proposals import Proposer
from tests.benchmarks.measure import heading, row, scratch

RUNS, SCORING_SEEDS, REPETITIONS = 200, 100, 12
DEFAULT, PEERS = "the default", ("SMAC", "GPSampler")


@dataclass(frozen=True)
class Case:
    """A solver to tune over its own space."""

    solver: str
    n: int
    steps: int = 50_000

    @cached_property
    def study(self):
        return compose("sweep", [f"solver={self.solver}", f"n={self.n}"], read_sweep).studies[0]

    def run(self, params, seed):
        solver = library_solver(changed(self.study.baseline, params), self.n, self.study.problem)
        budget = Budget(steps=self.steps)
        return score(solve(self.n, solver, seed=seed, budget=budget), budget)


# The default tuner was designed at other n.
CASES = [Case(solver, n) for solver in ("rank_ga", "ga", "ea") for n in (15, 29)]


def with_default(case, run, seed, runs=RUNS):
    """The winner of a sweep's own proposals, pruning and race, without a store."""
    study = replace(case.study, seed=seed)
    proposer, trials, entrants = Proposer(study), [], []
    for number in range(runs // study.seeds):
        proposal = proposer.propose(trials, None, {})
        own = race.Entrant(number, proposal.point, scores := [])
        while race.keeps_running(own, proposer.seen_by(number, entrants), study.seeds):
            scores.append(run(own.params, seed + len(scores)))
        entrants.append(own)
        settings = study.search_space.settings_at(own.params)
        trials.append(Trial(number=number, origin=proposal.origin, settings=settings, scores=scores))
    while batch := race.next_round(entrants, sum(study.seeds - len(each.scores) for each in entrants)):
        for number, index in batch:
            entrants[number].scores.append(run(entrants[number].params, seed + index))
    return entrants[race.winner(entrants)].params


def distribution_of(dimension):
    if dimension.choices is not None:
        return CategoricalDistribution(dimension.choices)
    if dimension.is_whole:
        return IntDistribution(dimension.low, dimension.high, dimension.log)
    genes = dimension.genes or 1
    return FloatDistribution(dimension.low / genes, dimension.high / genes, dimension.log)


@contextmanager
def peers_process(python):
    command = [Path(python).absolute(), Path(__file__).with_name("tuner_peers.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONHASHSEED": "0", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with scratch() as folder, subprocess.Popen(command, cwd=folder, env=environment, **pipes) as process:
        yield process


def with_peer(process, peer, case, run, seed):
    space = {name: distribution_to_json(distribution_of(each)) for name, each in case.study.space.items()}
    print(json.dumps([peer, space, RUNS, seed]), file=process.stdin, flush=True)
    for line in process.stdout:
        word, _, rest = line.partition(" ")
        if word == "winner":
            return json.loads(rest)[0]
        if word == "run":
            print(run(*json.loads(rest)), file=process.stdin, flush=True)
    raise SystemExit(f"{peer} named no winner; does PEERS_PYTHON have smac, optuna and torch?")


def measure(tuner, case, repetition):
    """The runs that a tuner used, its winner, and the winner's mean score on seeds that no tuner has."""
    used = []

    def run(params, seed):
        used.append(seed)
        return case.run(params, seed)

    params = tuner(case, run, 200_000 + 1000 * repetition)
    fresh = range(800_000 + 1000 * repetition, 800_000 + 1000 * repetition + SCORING_SEEDS)
    assert len(used) <= RUNS and not set(used) & set(fresh)
    return {"runs": len(used), "params": params, "scores": [case.run(params, seed) for seed in fresh]}


def read_results(path):
    """The mean score of each winner in a file of JSON lines, by tuner, solver, n and repetition."""
    return {tuple(line["key"]): fmean(line["scores"]) for line in map(json.loads, path.read_text().splitlines())}


def complete_results(path, tuners):
    """Adds the studies that the file lacks, a repetition at a time."""
    for repetition, case, (name, tuner) in product(range(REPETITIONS), CASES, tuners.items()):
        key = name, case.solver, case.n, repetition
        if key not in read_results(path):
            result = {"key": key} | measure(tuner, case, repetition)
            with path.open("a") as file:
                print(json.dumps(result), file=file)


def with_error(values):
    return f"{fmean(values):.2f} ± {stdev(values) / sqrt(len(values)):.2f}"


def print_tables(results, names):
    """Over the repetitions that all tuners have finished. Those of one repetition share their scoring seeds."""
    repetitions = [
        repetition
        for repetition in range(REPETITIONS)
        if all((name, case.solver, case.n, repetition) in results for name, case in product(names, CASES))
    ]
    scores = {
        (name, case): [results[name, case.solver, case.n, repetition] for repetition in repetitions]
        for name, case in product(names, CASES)
    }
    peers = [name for name in names if name != DEFAULT]
    leads = {
        (peer, case): [ours - theirs for ours, theirs in zip(scores[DEFAULT, case], scores[peer, case], strict=True)]
        for peer, case in product(peers, CASES)
    }
    print(f"{len(repetitions)} repetitions. The mean score of the winners ± its standard error, and paired leads:\n")
    heading("solver", "n", *names, *(f"lead over {peer}" for peer in peers))
    for case in CASES:
        cells = [scores[name, case] for name in names] + [leads[peer, case] for peer in peers]
        row(case.solver, case.n, *map(with_error, cells))
    overall = [list(map(fmean, zip(*(leads[peer, case] for case in CASES), strict=True))) for peer in peers]
    row("all", "", *[""] * len(names), *map(with_error, overall))

    print("\nThe winners that are over 0.5 below the best tuner's median, and how far below it the worst one is:\n")
    heading("solver", "n", *names)
    for case in CASES:
        best = max(median(scores[name, case]) for name in names)
        shortfalls = [[best - each for each in scores[name, case]] for name in names]
        row(case.solver, case.n, *(f"{sum(gap > 0.5 for gap in each)}; {max(each):.2f}" for each in shortfalls))


def main():
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    path = Path(os.environ.get("TUNERS_RESULTS") or Path(tempfile.mkdtemp()) / "tuners.jsonl")
    path.touch()
    print(f"To carry on after an interruption, set TUNERS_RESULTS={path}\n")
    tuners = {DEFAULT: with_default}
    with ExitStack() as stack:
        if python := os.environ.get("PEERS_PYTHON"):
            process = stack.enter_context(peers_process(python))
            tuners |= {peer: partial(with_peer, process, peer) for peer in PEERS}
        else:
            print("The peers are left out, since PEERS_PYTHON names no Python with smac, optuna and torch.\n")
        complete_results(path, tuners)
    print_tables(read_results(path), list(tuners))
