"""A setting is tuned only where it has an effect, and only what the solver accepts is run."""

import pytest

from kcolor import Budget, InputError, pipeline, solve
from kcolor.pipeline.config.solvers import build_solver, with_numbers
from kcolor.pipeline.config.values import changed
from kcolor.pipeline.report.study.files import trial_rows
from tests.pipeline.harness import client_of, contents_of, rows_of, runs_of
from tests.pipeline.simulated import simulate
from tests.pipeline.test_config import sweep

SMALL = "n=9", "study.name=a", "budget.steps=2000", "study.seeds=1", "study.validation_seeds=0", "~space"
SELECTION = "space.params={selection:{choices:[rank,tournament]},tournament_size:{low:2,high:4,step:1},"
SELECTION += "selective_pressure:{low:2,high:4,step:0.5}}"


@pytest.mark.parametrize(
    "sampler", ["grid", *(pytest.param(name, marks=pytest.mark.slow) for name in ("model", "tpe", "random"))]
)
def test_no_two_trials_differ_only_in_what_has_no_effect(tmp_path, sampler):
    (summary,) = simulate(tmp_path, *SMALL, SELECTION, "study.trials=20", f"study.sampler={sampler}").summaries
    rows = [(row["selection"], row["selective_pressure"], row["tournament_size"]) for row in trial_rows(summary)]
    ranked = [("rank", pressure, None) for pressure in (2, 2.5, 3, 3.5, 4)]
    assert sorted(rows, key=str) == sorted(ranked + [("tournament", None, size) for size in (2, 3, 4)], key=str)
    assert len(summary.tuned_values) == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("solver", "switch", "setting", "value"),
    [
        ("rank_ga", {"selection": "tournament"}, "selective_pressure", 7.0),
        ("rank_ga", {"selection": "rank"}, "tournament_size", 5),
        ("rank_ga", {"mutation": "none"}, "max_mutation", 0.5),
        ("ga", {"crossover": "none"}, "crossover_rate", 0.2),
        ("ga", {"mutation": "none"}, "mutation_rate", 0.3),
    ],
)
def test_what_a_shipped_condition_calls_inactive_changes_no_run(solver, switch, setting, value):
    tuned = f"space.params={{population:{{low:4,high:9}},{setting}:{{choices:[{value}]}}}}"
    (study,) = sweep(
        "n=9", f"solver={solver}", "~space", tuned, *(f"solver.{k}={v}" for k, v in switch.items())
    ).studies
    assert list(study.search_space.point_of(study.baseline)) == ["population"]
    solvers = [
        build_solver(with_numbers(changed(study.baseline, each), 9, study.problem)) for each in ({}, {setting: value})
    ]
    one, other = (solve(9, each, budget=Budget(steps=5000)) for each in solvers)
    assert (one.coloring, one.found_at_steps) == (other.coloring, other.found_at_steps)


def test_a_combination_that_the_solver_refuses_is_no_trial(tmp_path):
    space = "space.params={population:{choices:[3,5]},elitism:{low:0,high:4,step:2},tournament_size:{choices:[2]}}"
    (summary,) = simulate(tmp_path, *SMALL, "solver=ga", space, "study.sampler=grid").summaries
    pairs = sorted((trial.point["population"], trial.point["elitism"]) for trial in summary.trials)
    assert pairs == [(3, 0), (3, 2), (5, 0), (5, 2), (5, 4)] and not summary.failed_trials


@pytest.mark.parametrize(
    ("params", "message"),
    [
        (
            "{population:{choices:[3,4]},elitism:{low:5,high:9}}",
            r"accepts no point of space\.params: solver\.elitism must",
        ),
        ("{elitism:{low:0,high:2,when:{colour:[red]}}}", r"unknown key space\.params\.elitism\.when\.colour"),
        ("{elitism:{low:0,high:2,when:{population:[7]}}}", "at least one setting to tune that has an effect"),
        ("{elitism:{low:0,high:2,when:{population:[4]}},population:{low:4,high:9,when:{elitism:[1]}}}", "a circle"),
        ("{elitism:{low:0,high:2,step:0}}", r"step must be .*above 0"),
        ("{population:{low:4,high:9,step:2,log:true}}", "needs log: false"),
    ],
)
def test_a_space_without_a_valid_point_is_refused_at_the_start(params, message):
    with pytest.raises(InputError, match=message):
        sweep(*SMALL, "solver=ga", f"space.params={params}")


@pytest.mark.slow
def test_an_own_condition_and_an_own_limit_reach_the_answers(here, store):
    space = "space.params={x:{low:0.0,high:0.3},mode:{choices:[a,b]},extra:{low:-3,high:-1,when:{mode:[b]}}}"
    words = "solver._target_=own.Hill", "solver.top=0.9", "solver.most=0.32", "solver.extra=-1", space
    pipeline.sweep(
        *SMALL, *words, "n=14", "budget.steps=100", "study.trials=10", "study.validation_seeds=4", "workers=1"
    )
    (summary,) = contents_of(store).studies
    assert summary.tuned_values["mode"] == "a" and not summary.failed_trials
    assert all(("extra" in trial.point) == (trial.point["mode"] == "b") for trial in summary.trials)
    assert [row["setting"] for row in rows_of(store / "studies/a-n14/ranges.csv")] == ["x", "mode"]
    assert max(each.value for each in summary.answers.curves["x"].responses) <= 0.32
    assert {run.info.status for run in runs_of(client_of(store))} == {"FINISHED"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("objective", "winner", "words"),
    [
        ("score", "late", "a score of 20.0"),
        ("target", "sprint", "expected running time of 2"),
        ("area", "steady", "an area"),
    ],
)
def test_each_objective_has_its_own_winner_and_its_own_terms(kcolor, here, store, objective, winner, words):
    keys = "solver._target_=own.Paces", "space.params.pace={choices:[late,sprint,steady]}", "budget.steps=100", "n=14"
    keys += f"study.objective={objective}", "study.validation_seeds=6", "study.seeds=2", "workers=1"
    pipeline.sweep(*SMALL, *keys, *(["budget.target=12"] if objective == "target" else []))
    (summary,) = contents_of(store).studies
    assert summary.tuned_values == {"pace": winner} and summary.gain.verdict == "gain"
    said = kcolor("studies", "show", "a").stdout
    assert words in said and ("success rate is 100% against 0%" in said) == (objective == "target")
