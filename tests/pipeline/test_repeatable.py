"""The settings and the seed alone decide a study, and Optuna's own tools name its winner."""

import os
import random
import signal

import optuna
import pytest

from kcolor import InputError
from kcolor.pipeline.report.study.files import across_texts, study_files
from tests.pipeline.harness import background_kcolor, rows_of, study_of, wait_for
from tests.pipeline.servers import postgresql
from tests.pipeline.simulated import simulate

HILL = "solver._target_=own.Hill", "space.params={x:{low:0.0,high:1.0},idle:{low:0.0,high:1.0}}", "budget.steps=100"
HILL += "study.name=a", "n=14", "study.trials=12", "study.seeds=2", "study.validation_seeds=0"


def files_of(simulation):
    assert all(each.finished for each in simulation.summaries)
    return [*map(study_files, simulation.summaries), across_texts(simulation.summaries)]


def in_disorder(folder, *words, workers=5):
    rng = random.Random(workers)
    return simulate(folder, *words, workers=workers, seconds=rng.random, is_lost=lambda: rng.random() < 0.1)


@pytest.mark.parametrize(
    "method",
    [
        "study.sampler=model",
        *(
            pytest.param(words, marks=pytest.mark.slow)
            for words in (
                "study.sampler=tpe study.pruner=median",
                "study.sampler=random study.pruner=halving study.seeds=4",
                "study.sampler=optuna.samplers.CmaEsSampler study.trials=20",
                "study.sampler=optuna.samplers.NSGAIISampler",
                "n=[14,15,16] study.from_neighbor=true",
                "n=[14,15] study.pool=true study.test_n=[16] study.validation_seeds=2 study.trials=6",
                "n=[14,15] study.validation_seeds=3 study.trials=6",
                "study.objective=target budget.target=18",
            )
        ),
    ],
)
def test_neither_the_workers_nor_lost_runs_change_a_study(here, method):
    words = *HILL, *method.split()
    alone = simulate(here / "alone", *words)
    assert files_of(alone) == files_of(in_disorder(here / "many", *words))
    lead = next(each for each in alone.summaries if each.definition.n == each.definition.lead_n)
    best = study_of(here / "many", lead.definition.stored_name).best_trial
    assert (best.params, best.value) == (lead.tuned_values, lead.winning_trial.race_score)


def test_the_trials_that_see_no_others_run_all_their_seeds_at_once(here):
    assert simulate(here, *HILL, "study.trials=4", workers=8).busy_share == 1


@pytest.mark.slow
def test_another_seed_is_another_study_and_the_same_extensions_are_the_same(here):
    for trials in 6, 14:
        words = *HILL, f"study.trials={trials}"
        alone = simulate(here / "alone", *words)
        assert files_of(alone) == files_of(in_disorder(here / "many", *words, workers=trials))
        assert study_of(here / "many", "a-n14").best_trial.number == alone.summaries[0].winning_trial.number
    first, other = alone.summaries[0].trials, simulate(here / "other", *words, "seed=1").summaries[0].trials
    assert [ours.point == theirs.point for ours, theirs in zip(first, other, strict=True)] == [True] + [False] * 13


@pytest.mark.slow
def test_an_optuna_sampler_learns_from_the_trials(here):
    (summary,) = simulate(here / "s", *HILL, "study.sampler=optuna.samplers.CmaEsSampler", "study.trials=60").summaries
    misses = [abs(trial.point["x"] - 0.5) for trial in summary.trials]
    assert sum(misses[-15:]) / 15 < 0.17  # at random it is 0.25
    assert any("cma:optimizer" in key for trial in study_of(here / "s", "a-n14").trials for key in trial.system_attrs)


@pytest.mark.parametrize("name", ["optuna.pruners.MedianPruner", "bayes", "optuna.samplers.GridSampler"])
def test_what_is_no_sampler_is_refused(here, name):
    with pytest.raises(InputError, match=r"study\.sampler"):
        simulate(here / "s", *HILL, f"study.sampler={name}")


@pytest.mark.slow
def test_two_jobs_on_postgresql_after_a_kill_give_the_study_of_one_worker_on_sqlite(kcolor, store, tmp_path):
    words = "sweep", "n=9", "study.name=a", "budget.steps=2e4", "study.trials=10", "study.validation_seeds=2"
    words += "space.params.weights=null", "study.seeds=2"

    def tables():
        paths = [store / "studies/a-n9" / name for name in ("trials.csv", "responses.csv", "ranges.csv")]
        return [[row | {"seconds": None} for row in rows_of(path)] for path in paths]

    kcolor(*words, "workers=1")
    expected = tables()
    (store / "studies").rename(store / "on-sqlite")
    with postgresql() as storage:
        words += f"study.storage={storage}", "workers=2"
        with background_kcolor(*words, cwd=tmp_path) as killed:
            wait_for(lambda: "%" in killed.log.read_text())
            os.killpg(killed.pid, signal.SIGKILL)
        with background_kcolor(*words, cwd=tmp_path) as first, background_kcolor(*words, cwd=tmp_path) as second:
            assert (first.wait(), second.wait()) == (0, 0), first.log.read_text() + second.log.read_text()
        there = optuna.load_study(study_name="a-n9", storage=storage.replace("://", "+psycopg://"))
        assert there.best_params == study_of(store, "a-n9").best_params
    assert tables() == expected
