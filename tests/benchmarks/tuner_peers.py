"""SMAC and Optuna's GPSampler for `tuners.py`, which runs this file with the Python that has them.

A line of the input asks for a study. The peer then prints each run that it wants and reads its score, and last prints
its winner. One process serves all studies, since the imports take seconds.
"""

import json
import sys
from statistics import fmean

import numpy as np
import optuna
from ConfigSpace import Categorical, Configuration, ConfigurationSpace, Float, Integer
from optuna.distributions import CategoricalDistribution, IntDistribution, json_to_distribution
from smac import HyperparameterOptimizationFacade, Scenario
from smac.main.smbo import SMBO
from smac.model.random_forest.random_forest import EPMRandomForest

SEEDS = 3


def say(word, params, seed=None):
    print(word, json.dumps([dict(params), seed], default=lambda number: number.item()), flush=True)


def run(params, seed):
    say("run", params, seed)
    return float(input())


def gp_sampler(space, runs, seed):
    study = optuna.create_study(direction="maximize", sampler=optuna.samplers.GPSampler(seed=seed))
    for _ in range(runs // SEEDS):
        trial = study.ask(space)
        study.tell(trial, fmean(run(trial.params, seed + index) for index in range(SEEDS)))
    return study.best_params


def smac(space, runs, seed):
    configurations = ConfigurationSpace(seed=seed)
    for name, each in space.items():
        if isinstance(each, CategoricalDistribution):
            configurations.add(Categorical(name, each.choices))
        else:
            kind = Integer if isinstance(each, IntDistribution) else Float
            configurations.add(kind(name, (each.low, each.high), log=each.log))
    scenario = Scenario(configurations, n_trials=runs, seed=seed, deterministic=False)
    facade = HyperparameterOptimizationFacade(
        scenario, lambda config, seed: -run(config, seed), logging_level=False, overwrite=True
    )
    return facade.optimize()


def remove_overhead():
    """Makes SMAC several times as fast. It asks for the very same runs, which `--plain` lets one check."""
    fit = EPMRandomForest.fit

    def fit_small(forest, points, costs):
        # Each tree would reserve memory for a million leaves, and wait for a thread.
        forest.max_leaf_nodes, forest.n_jobs = len(points) + 2, 1
        fit(forest, points, costs)

    def predict_unchecked(forest, points):
        points = np.ascontiguousarray(points, np.float32)
        return np.column_stack([each.tree_.predict(points)[:, 0] for each in forest.estimators_])

    def are_equal(one, other):
        return isinstance(other, Configuration) and all(one[name] == other[name] for name in one.config_space)

    EPMRandomForest.fit, EPMRandomForest.all_trees_pred = fit_small, predict_unchecked
    Configuration.__eq__ = are_equal
    SMBO.save = lambda self: None


def main():
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    if "--plain" not in sys.argv:
        remove_overhead()
    for line in sys.stdin:
        peer, space, runs, seed = json.loads(line)
        space = {name: json_to_distribution(text) for name, text in space.items()}
        say("winner", {"SMAC": smac, "GPSampler": gp_sampler}[peer](space, runs, seed))


if __name__ == "__main__":
    main()
