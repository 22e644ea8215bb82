"""The default tuner against random search and irace: each tunes the Rank GA in 200 runs, 8 times at each n."""

import json
import os
import shutil
import subprocess
import tempfile
from functools import cache, partial
from importlib.resources import files
from itertools import islice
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
from kcolor.pipeline.runs.search import score
from kcolor.pipeline.tuning import race
from kcolor.pipeline.tuning.model_sampler import new_model_sampler
from tests.benchmarks.measure import heading, row, scratch

STEPS = {16: 300_000, 20: 500_000, 12: 200_000}  # by n; the default tuner was designed on 20 and 12 alone
RUNS, SEEDS, REPETITIONS, SCORING_SEEDS = 200, 3, 8, 60
BASELINE = default_settings("rank_ga")
SAMPLERS = {
    "model": lambda seed, number: new_model_sampler(seed),
    "random": lambda seed, number: RandomSampler(seed + number),
    "tpe": lambda seed, number: TPESampler(seed=seed + number, n_startup_trials=8, constant_liar=True),
}


def rank_ga_space(n):
    params = yaml.safe_load((files("kcolor.conf") / "space/rank_ga.yaml").read_text())["params"]
    return read_space(params, BASELINE, n)


def run_rank_ga(n, steps, params, seed):
    return _score(n, Budget(steps=steps), build_solver(changed(BASELINE, params)), seed)


@cache
def _score(n, budget, solver, seed):
    return score(solve(n, solver, seed=seed, budget=budget), budget)


def suggest(trial, name, dimension):
    if dimension.choices is not None:
        return trial.suggest_categorical(name, dimension.choices)
    method = trial.suggest_int if isinstance(dimension.low, int) else trial.suggest_float
    return method(name, dimension.low, dimension.high, log=dimension.log)


def trials(sampler, space, seed, pruner=None):
    """The endless trials of a study in memory, each with its settings. The first is the paper's defaults."""
    study = optuna.create_study(direction="maximize", pruner=pruner)
    baseline = {name: value for name, value in flatten(BASELINE).items() if value in space.get(name, ())}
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


def raced_entrants(sampler, space, run, seed, runs=RUNS):
    """The trials of a study with `study.pruner=race`, after its final race."""
    entrants, count = [], runs // SEEDS
    for trial, params in islice(trials(sampler, space, seed), count):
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


def with_race(sampler, space, run, seed):
    entrants = raced_entrants(sampler, space, run, seed)
    return entrants[race.winner(entrants)].params


def with_median(sampler, space, run, seed, runs=RUNS):
    """`study.pruner=median`, with as many trials as the runs allow."""
    study = trials(sampler, space, seed, MedianPruner(n_startup_trials=4))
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


def with_irace(rscript, space, run, seed):
    """irace with its default options. It prints each run that it wants, and reads the score."""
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


def measure(tuner, n, repetition):
    """The runs that a tuner used, its winner, and the winner's mean score on seeds that no tuner has."""
    used = []

    def run(params, seed):
        used.append(seed)
        return run_rank_ga(n, STEPS[n], params, seed)

    params = tuner(rank_ga_space(n), run, 100_000 + 1000 * repetition)
    fresh = range(900_000 + 1000 * repetition, 900_000 + 1000 * repetition + SCORING_SEEDS)
    assert len(used) <= RUNS and not set(used) & set(fresh)
    return {
        "runs": len(used),
        "params": params,
        "score": fmean(run_rank_ga(n, STEPS[n], params, seed) for seed in fresh),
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


def table(path, tuners, sizes):
    heading("n", "steps", "tuner", "runs", "mean score ± standard error", "worst", "best", "std = avg = 0")
    for n in sizes:
        for name, tuner in tuners.items():
            results = [saved(path, [n, name, each], partial(measure, tuner, n, each)) for each in range(REPETITIONS)]
            scores, runs = [each["score"] for each in results], fmean(each["runs"] for each in results)
            zeros = sum(each["params"]["weights.std"] == each["params"]["weights.avg"] == 0 for each in results)
            mean = f"{fmean(scores):.2f} ± {stdev(scores) / sqrt(len(scores)):.2f}"
            row(n, f"{STEPS[n]:,}", name, f"{runs:.0f}", mean, f"{min(scores):.2f}", f"{max(scores):.2f}", zeros)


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
    table(path, tuners, STEPS)
    print()
    table(path, {"tpe, median": partial(with_median, "tpe")}, [20])
