"""The default tuner against random search, irace and SMAC: each tunes the Rank GA or `ga` in 200 runs."""

import json
import os
import shutil
import subprocess
import tempfile
from dataclasses import asdict, dataclass
from functools import cache, partial
from importlib.resources import files
from itertools import islice, product
from math import sqrt
from pathlib import Path
from statistics import fmean, stdev

import optuna
import yaml
from optuna.pruners import MedianPruner
from optuna.samplers import RandomSampler, TPESampler
from optuna.trial import TrialState

from kcolor import Budget, solve
from kcolor.pipeline.config.solvers import build_solver, default_settings
from kcolor.pipeline.config.space import read_space
from kcolor.pipeline.config.values import changed, flatten
from kcolor.pipeline.run.search import score
from kcolor.pipeline.study.tuning import race
from kcolor.pipeline.study.tuning.model_sampler import new_model_sampler
from tests.benchmarks.measure import heading, row, scratch

RUNS, SEEDS, SCORING_SEEDS, REPETITIONS = 200, 3, 60, 8
SAMPLERS = {
    "model": lambda seed, number: new_model_sampler(seed),
    "random": lambda seed, number: RandomSampler(seed + number),
    "tpe": lambda seed, number: TPESampler(seed=seed + number, n_startup_trials=8, constant_liar=True),
}


@dataclass(frozen=True)
class Case:
    """A solver to tune over its own space, from its defaults."""

    solver: str
    n: int
    steps: int

    @property
    def baseline(self):
        return default_settings(self.solver)

    @property
    def space(self):
        params = yaml.safe_load((files("kcolor.conf") / f"space/{self.solver}.yaml").read_text())["params"]
        return read_space(params, self.baseline, self.n)

    def run(self, params, seed):
        return _score(self.n, Budget(steps=self.steps), build_solver(changed(self.baseline, params)), seed)


# The default tuner was designed on the Rank GA at n = 20 and 12 alone.
CASES = (
    Case("rank_ga", 16, 300_000),
    Case("ga", 16, 300_000),
    Case("rank_ga", 20, 500_000),
    Case("rank_ga", 12, 200_000),
)


@cache
def _score(n, budget, solver, seed):
    return score(solve(n, solver, seed=seed, budget=budget), budget)


def suggest(trial, name, dimension):
    if dimension.choices is not None:
        return trial.suggest_categorical(name, dimension.choices)
    method = trial.suggest_int if isinstance(dimension.low, int) else trial.suggest_float
    return method(name, dimension.low, dimension.high, log=dimension.log)


def trials(sampler, case, seed, pruner=None):
    """The endless trials of a study in memory, each with its settings. The first is the solver's defaults."""
    study = optuna.create_study(direction="maximize", pruner=pruner)
    space = case.space
    baseline = {name: value for name, value in flatten(case.baseline).items() if value in space.get(name, ())}
    study.enqueue_trial(baseline)
    while True:
        trial = study.ask()
        study.sampler = SAMPLERS[sampler](seed, trial.number)
        yield trial, {name: suggest(trial, name, space[name]) for name in (space if trial.number else baseline)}


def finish(trial, scores):
    trial.set_user_attr("scores", scores)
    if len(scores) == SEEDS:
        trial.study.tell(trial, fmean(scores))
    else:
        trial.study.tell(trial, state=TrialState.PRUNED)


def raced_entrants(sampler, case, run, seed, runs=RUNS):
    """The trials of a study with `study.pruner=race`, after its final race."""
    entrants, count = [], runs // SEEDS
    for trial, params in islice(trials(sampler, case, seed), count):
        own = race.Entrant(trial.number, params, scores := [])
        while not scores or (len(scores) < SEEDS and race.keeps_running(own, entrants, SEEDS)):
            scores.append(run(params, seed + len(scores)))
            trial.report(fmean(scores), len(scores))
        finish(trial, list(scores))
        entrants.append(own)
    while batch := race.next_round(entrants, count * SEEDS - sum(len(each.scores) for each in entrants)):
        for number, index in batch:
            entrants[number].scores.append(run(entrants[number].params, seed + index))
    return entrants


def with_race(sampler, case, run, seed):
    entrants = raced_entrants(sampler, case, run, seed)
    return entrants[race.winner(entrants)].params


def with_median(sampler, case, run, seed, runs=RUNS):
    """`study.pruner=median`, with as many trials as the runs allow."""
    study = trials(sampler, case, seed, MedianPruner(n_startup_trials=4))
    while True:
        (trial, params), scores = next(study), []
        while len(scores) < SEEDS and not (scores and trial.number and trial.should_prune()):
            if not runs:
                return trial.study.best_params
            runs -= 1
            scores.append(run(params, seed + len(scores)))
            trial.report(fmean(scores), len(scores))
        finish(trial, scores)


IRACE_SCRIPT = """
arguments <- commandArgs(trailingOnly = TRUE)
answers <- file("stdin", "r")
space <- irace::readParameters(arguments[1], digits = 10)
say <- function(word, seed, configuration) {
  cat(word, seed, vapply(configuration[space$names], as.character, ""), "\\n")
  flush(stdout())
}
ask <- function(experiment, scenario) {
  say("run", experiment$seed, experiment$configuration)
  list(cost = -as.numeric(readLines(answers, n = 1)))
}
elites <- irace::irace(list(
  parameters = space, targetRunner = ask, instances = 1:100, logFile = "", quiet = TRUE,
  maxExperiments = as.integer(arguments[2]), seed = as.integer(arguments[3])
))
say("winner", 0, elites[1, ])
"""


def with_irace(rscript, case, run, seed):
    """irace with its default options. It prints each run that it wants, and reads the score."""
    space = case.space
    with scratch() as folder:
        (folder / "tune.R").write_text(IRACE_SCRIPT)
        (folder / "space.txt").write_text("".join(f'{name} "" {irace_range(space[name])}\n' for name in space))
        command = [rscript, "tune.R", "space.txt", str(RUNS), str(seed)]
        with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as irace:
            for word, run_seed, *texts in (
                line.split() for line in irace.stdout if line.startswith(("run ", "winner "))
            ):
                params = {name: irace_value(space[name], text) for name, text in zip(space, texts, strict=True)}
                if word == "winner":
                    return params
                print(run(params, int(run_seed)), file=irace.stdin, flush=True)
    raise SystemExit("irace named no winner; is the R package irace installed?")


def irace_range(dimension):
    if dimension.choices is not None:
        return f"c ({', '.join(map(str, range(len(dimension.choices))))})"
    kind = ("i" if isinstance(dimension.low, int) else "r") + (",log" if dimension.log else "")
    return f"{kind} ({round(dimension.low, 10)}, {round(dimension.high, 10)})"


def irace_value(dimension, text):
    return type(dimension.low)(text) if dimension.choices is None else dimension.choices[int(text)]


SMAC_SCRIPT = """
import json, sys
from ConfigSpace import Categorical, ConfigurationSpace, Float, Integer
from smac import HyperparameterOptimizationFacade, Scenario

dimensions, runs, seed = json.loads(sys.argv[1])
space = ConfigurationSpace(seed=seed)
for name, each in dimensions.items():
    if each["choices"] is not None:
        space.add(Categorical(name, each["choices"]))
    else:
        kind = Integer if isinstance(each["low"], int) else Float
        space.add(kind(name, (each["low"], each["high"]), log=each["log"]))

def say(word, seed, configuration):
    print(word, json.dumps([seed, dict(configuration)], default=lambda number: number.item()), flush=True)

def cost(config, seed):
    say("run", seed, config)
    return -float(input())

scenario = Scenario(space, n_trials=runs, seed=seed, deterministic=False)
say("winner", 0, HyperparameterOptimizationFacade(scenario, cost, logging_level=False).optimize())
"""


def with_smac(python, case, run, seed):
    """SMAC's facade for hyperparameters, with its default options. It talks to us as irace does."""
    dimensions = {name: asdict(dimension) for name, dimension in case.space.items()}
    command = [python, "-c", SMAC_SCRIPT, json.dumps([dimensions, RUNS, seed])]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    environment = os.environ | {"PYTHONHASHSEED": "0", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with scratch() as folder, subprocess.Popen(command, cwd=folder, env=environment, **pipes) as smac:
        for line in smac.stdout:
            word, _, rest = line.partition(" ")
            if word == "winner":
                return json.loads(rest)[1]
            if word == "run":
                run_seed, params = json.loads(rest)
                print(run(params, run_seed), file=smac.stdin, flush=True)
    raise SystemExit(f"SMAC named no winner; is it installed for {python}?")


def measure(tuner, case, repetition):
    """The runs that a tuner used, its winner, and the winner's mean score on seeds that no tuner has."""
    used = []

    def run(params, seed):
        used.append(seed)
        return case.run(params, seed)

    params = tuner(case, run, 100_000 + 1000 * repetition)
    fresh = range(900_000 + 1000 * repetition, 900_000 + 1000 * repetition + SCORING_SEEDS)
    assert len(used) <= RUNS and not set(used) & set(fresh)
    return {
        "runs": len(used),
        "params": params,
        "score": fmean(case.run(params, seed) for seed in fresh),
    }


def saved(path, key, compute):
    """The result under this key in a file of JSON lines, which is computed and added if it is not there yet."""
    for line in map(json.loads, path.read_text().splitlines()):
        if line["key"] == key:
            return line
    result = {"key": key} | compute()
    with path.open("a") as file:
        print(json.dumps(result), file=file)
    return result


def table(path, tuners, cases):
    heading("solver", "n", "steps", "tuner", "runs", "mean score ± standard error", "worst", "best", "std = avg = 0")
    for case, (name, tuner) in product(cases, tuners.items()):
        results = [
            saved(path, [case.solver, case.n, name, repetition], partial(measure, tuner, case, repetition))
            for repetition in range(REPETITIONS)
        ]
        scores, runs = [each["score"] for each in results], fmean(each["runs"] for each in results)
        zeros = sum(each["params"]["weights.std"] == each["params"]["weights.avg"] == 0 for each in results)
        mean = f"{fmean(scores):.2f} ± {stdev(scores) / sqrt(len(scores)):.2f}"
        extremes = f"{min(scores):.2f}", f"{max(scores):.2f}"
        row(case.solver, case.n, f"{case.steps:,}", name, f"{runs:.0f}", mean, *extremes, zeros)


def main():
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    path = Path(os.environ.get("TUNERS_RESULTS") or Path(tempfile.mkdtemp()) / "tuners.jsonl")
    path.touch()
    print(f"To carry on after an interruption, set TUNERS_RESULTS={path}\n")
    tuners = {"model, race": partial(with_race, "model"), "random, median": partial(with_median, "random")}
    if rscript := shutil.which(os.environ.get("RSCRIPT", "Rscript")):
        tuners["irace"] = partial(with_irace, rscript)
    else:
        print("irace is left out: install conda-forge's r-irace, and put its Rscript on PATH or in RSCRIPT.\n")
    if python := shutil.which(os.environ.get("SMAC_PYTHON", "")):
        tuners["SMAC"] = partial(with_smac, str(Path(python).absolute()))
    else:
        print("SMAC is left out: install smac in an environment of its own, and put its python in SMAC_PYTHON.\n")
    table(path, tuners, CASES)
    print()
    table(path, {"tpe, median": partial(with_median, "tpe")}, [case for case in CASES if case.n == 20])
