import csv
import json
from statistics import mean

import pytest
from scipy import stats

from kcolor import Budget, load, solve
from kcolor.pipeline.config.values import build_solver
from kcolor.pipeline.tuning.comparison import compare
from kcolor.pipeline.tuning.stored_study import Outcome
from kcolor.pipeline.tuning.summary import load_studies
from tests.pipeline.harness import artifact, client_of, runs_of, study_of, verified_k

SMALL = "study.name=a", "study.seeds=2", "study.validation_seeds=3", "budget.steps=20000"


def test_a_sweep_from_nothing_read_back_resumed_and_extended(kcolor, tmp_path):
    store = tmp_path / "mlruns"
    command = "sweep", "n=[9,10]", *SMALL, "study.from_neighbor=true", "workers=1"
    done = kcolor(*command, "study.trials=10")
    assert "At most 52 runs" in done.stderr
    client = client_of(store)
    parents = runs_of(client, "study")
    assert [parent.info.run_name for parent in parents] == ["n=9 study a", "n=10 study a"]
    assert {run.info.status for run in runs_of(client)} == {"FINISHED"}
    for n, parent in zip((9, 10), parents, strict=True):
        children = [run for run in runs_of(client) if run.data.tags.get("mlflow.parentRunId") == parent.info.run_id]
        k = verified_k(client, parent, tmp_path)
        assert k == max(verified_k(client, run, tmp_path) for run in children) == parent.data.metrics["k_best"]
        assert [str(n), str(k)] in [line.split()[:2] for line in done.stdout.splitlines()]
        assert {each.path for each in client.list_artifacts(parent.info.run_id)} == {
            *(f"best_coloring.{suffix}" for suffix in ("json", "png", "html")),
            *("tuned.yaml", "trials.csv", "comparison.json", "history.png", "importance.png", "tuned_vs_default.png"),
        }
        seeds = {
            role: {run.data.params["seed"] for run in children if run.data.tags["kcolor.role"] == role}
            for role in ("trial", "default")
        }
        assert len(seeds["trial"]) == 2 and len(seeds["default"]) == 3 and not seeds["trial"] & seeds["default"]

    study = study_of(store, "a-n9")
    paper = {"population": 20, "selective_pressure": 3, "max_mutation": 0.1}
    weights = {"weights.pairs": 0.01, "weights.colors": 1, "weights.std": 1e-6, "weights.avg": 1e-9}
    assert study.trials[0].params == paper | weights
    assert {trial.state.name for trial in study.trials} == {"COMPLETE", "PRUNED"}
    winner = build_solver(study.best_trial.user_attrs["settings"])
    results = [solve(9, winner, seed=seed, budget=Budget(steps=20_000)) for seed in (0, 1)]
    assert study.best_value == pytest.approx(mean(each.k + (1 - each.found_at_steps / 20_000) / 2 for each in results))
    assert study_of(store, "a-n10").trials[1].params["population"] == study.best_params["population"]
    rows = list(csv.DictReader(artifact(client, parents[0], "trials.csv", tmp_path).read_text().splitlines()))
    assert [int(row["population"]) for row in rows] == [trial.params["population"] for trial in study.trials]
    assert sum(load_studies(store)[0].importances.values()) == pytest.approx(1)

    before = len(runs_of(client))
    assert kcolor(*command, "study.trials=10").stdout == done.stdout
    refused = kcolor(*command, "budget.steps=30000", "space.params.population.high=9", "n=[8,9]", status=2).stderr
    assert "budget.steps was 20000, is 30000" in refused and "space.params.population.high was 24, is 9" in refused
    assert len(runs_of(client)) == before and len(load_studies(store)) == 2

    kcolor("solve", "mlruns/studies/a-n9/tuned.yaml", "budget.steps=20000", "out=winner.json")
    assert load(tmp_path / "winner.json") == results[0].coloring

    kcolor(*command, "study.trials=12", "n=9")
    assert len({str(trial.params) for trial in study_of(store, "a-n9").trials}) == 12
    assert len(runs_of(client, "study")) == 2
    assert len({run.data.params["seed"] for run in runs_of(client, "default") if run.data.params["n"] == "9"}) == 6


def test_ablations_checks_odd_names_and_a_baseline_outside_the_space(kcolor, store):
    name = "O'Neil/<b> 100% $x$"
    extra = "study.ablations=[weights.pairs]", "study.check_seeds=2", "solver.population=30", "study.validation_seeds=7"
    done = kcolor("sweep", "n=9", *SMALL, f"study.name={name}", "study.trials=1", *extra, "workers=1")
    assert "no gain: the baseline won" in done.stdout
    assert "the baseline with weights.pairs=0, loss" in done.stdout
    assert "2 of 2 seeds reach the paper's k" in done.stdout
    client = client_of(store)
    assert {run.data.params["solver.population"] for run in runs_of(client, "trial")} == {"30"}
    assert {run.data.tags["kcolor.stopped_by"] for run in runs_of(client, "check 60s")} == {"target"}
    assert runs_of(client, "study")[0].data.tags["kcolor.study"] == name
    (comparison,) = store.glob("studies/*/comparison.json")
    assert json.loads(comparison.read_text())["against_default"]["weights.pairs=0"]["high"] < 0


def test_the_same_sweep_tunes_every_solver(kcolor, store, tmp_path):
    options = (
        "study.trials=2",
        "study.seeds=1",
        "study.validation_seeds=0",
        "study.sampler=random",
        "study.pruner=halving",
    )
    kcolor(
        "sweep", "--multirun", "n=15", "solver=anneal,memetic,planes,auto", "budget.steps=3000", "workers=1", *options
    )
    client = client_of(store)
    runs = runs_of(client, "trial")
    assert [run.data.params["solver"] for run in runs] == [
        name for name in ("anneal", "memetic", "planes", "auto") for _ in range(2)
    ]
    assert all(verified_k(client, run, tmp_path) == run.data.metrics["k_verified"] for run in runs)


def outcomes(*scores):
    return [Outcome(seed=seed, k=int(score), score=score, steps=1, seconds=1) for seed, score in enumerate(scores)]


def test_the_comparison_is_paired_and_plain_about_no_gain():
    base, better = [10, 20, 30, 40, 50, 60, 70], [11, 21.5, 30.5, 42, 51.2, 60.7, 71.1]
    found = compare(outcomes(*better)[::-1], outcomes(*base))
    assert (found.low, found.high) == pytest.approx(stats.ttest_rel(better, base).confidence_interval())
    assert (found.p_value, found.verdict) == (pytest.approx(2 / 2**7), "gain")
    assert compare(outcomes(*base), outcomes(*better)).verdict == "loss"
    assert compare(outcomes(*base), outcomes(*base)).verdict == "no gain shown"
    assert compare(outcomes(2, 2, 2), outcomes(1, 1, 1)).verdict == "no gain shown"  # too few seeds to tell
    assert compare(outcomes(2), outcomes(1)) is None
