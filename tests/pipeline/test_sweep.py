import hashlib
import json
import math
from statistics import mean

import optuna
import pytest

from kcolor import Budget, InputError, known_bounds, load, pipeline, solve
from kcolor.model.checks import Note
from kcolor.pipeline.config.solvers import build_solver
from kcolor.pipeline.report.study.figures import effects_figure, surface_figure
from kcolor.pipeline.report.study.words import details, result
from tests.pipeline.harness import artifact, client_of, contents_of, rows_of, runs_of, study_of, verified_k

TOY = "n=14", "study.name=a", "budget.steps=100", "workers=1"
SMALL = "study.name=a", "study.seeds=2", "study.validation_seeds=3", "budget.steps=20000"
IN_ORDER = """
from optuna.samplers import RandomSampler

class InOrder(RandomSampler):
    def sample_independent(self, study, trial, name, distribution):
        return distribution.choices[trial.number % 4]
"""


def test_the_main_job_tunes_the_rank_ga_and_logs_its_curves_and_its_colouring(kcolor, store, tmp_path):
    words = "n=9 budget.steps=20000 study.trials=3 study.seeds=1 study.validation_seeds=2 study.effects=false workers=1"
    done = kcolor("sweep", *words.split())
    client = client_of(store)
    (parent,), trials = runs_of(client, "study"), runs_of(client, "trial")
    assert {run.info.status for run in runs_of(client)} == {"FINISHED"} and len(trials) == 3
    assert ["9", str(verified_k(client, parent, tmp_path))] in [line.split()[:2] for line in done.stdout.splitlines()]
    assert parent.data.tags["kcolor.command"] == f"kcolor sweep {words}"
    assert parent.data.tags["kcolor.progress"] == "finished, {0} of {0} runs".format(len(runs_of(client)) - 1)
    baseline = solve(9, budget=Budget(steps=20_000))
    assert load(artifact(client, trials[0], "best_coloring.json", tmp_path)) == baseline.coloring
    assert len(client.get_metric_history(trials[0].info.run_id, "fitness_best")) > 10
    assert float(rows_of(next(store.glob("studies/*/trials.csv")))[0]["seconds"]) == trials[0].data.metrics["seconds"]


@pytest.mark.slow
def test_a_sweep_from_nothing_read_back_resumed_and_extended(kcolor, tmp_path):
    store = tmp_path / "mlruns"
    command = "sweep", "n=[9,10]", *SMALL, "study.from_neighbor=true", "study.effects=false", "workers=1"
    done = kcolor(*command, "study.trials=10")
    assert "At most 52 runs" in done.stderr
    summary = contents_of(store).studies[0]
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
            *("tuned.yaml", "trials.csv", "comparison.json", "history.png", "result.md", "tuned_vs_default.png"),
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
    assert len(runs_of(client, "trial")) + len(runs_of(client, "race")) <= 40 and runs_of(client, "race")
    winner = build_solver(summary.winner)
    results = [solve(9, winner, seed=seed, budget=Budget(steps=20_000)) for seed in (0, 1)]
    scores = [each.k + (1 - each.found_at_steps / 20_000) / 2 for each in results]
    assert summary.winning_trial.scores == pytest.approx(scores[: len(summary.winning_trial.scores)])
    assert study_of(store, "a-n10").trials[1].params["population"] == winner.population
    rows = rows_of(artifact(client, parents[0], "trials.csv", tmp_path))
    assert [int(row["population"]) for row in rows] == [trial.params["population"] for trial in study.trials]
    assert summary.answers is None and not list(store.glob("studies/*/effects.csv"))
    for run in runs_of(client, "trial"):
        trial = study_of(store, f"a-n{run.data.params['n']}").trials[int(run.data.tags["kcolor.trial"])]
        assert run.data.tags["kcolor.trial_state"] == "complete" or len(trial.user_attrs["scores"]) == 1
        assert run.data.metrics["trial_won"] == (trial == study_of(store, f"a-n{run.data.params['n']}").best_trial)
        assert run.data.metrics["trial_mean_score"] == pytest.approx(mean(trial.user_attrs["scores"]))

    before = len(runs_of(client))
    assert kcolor(*command, "study.trials=10").stdout == done.stdout
    refused = kcolor(*command, "budget.steps=30000", "space.params.population.high=9", "n=[8,9]", status=2).stderr
    assert "budget.steps was 20000, is 30000" in refused and "space.params.population.high was 24, is 9" in refused
    assert len(runs_of(client)) == before and len(contents_of(store).studies) == 2

    kcolor("solve", "mlruns/studies/a-n9/tuned.yaml", "budget.steps=20000", "out=winner.json")
    assert load(tmp_path / "winner.json") == results[0].coloring

    kcolor(*command, "study.trials=12", "n=9")
    assert len({str(trial.params) for trial in study_of(store, "a-n9").trials}) == 12
    assert len(runs_of(client, "study")) == 2
    assert len({run.data.params["seed"] for run in runs_of(client, "default") if run.data.params["n"] == "9"}) == 6


@pytest.mark.long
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
    (summary,) = contents_of(store).studies
    said = " ".join([result(summary), *details(summary)])
    assert "weights.pairs=0, loss" in said and "2 of 2 seeds" in said and "baseline won" not in said
    (comparison,) = store.glob("studies/*/comparison.json")
    assert json.loads(comparison.read_text())["against_default"]["weights.pairs=0"]["high"] < 0


@pytest.mark.long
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


@pytest.mark.slow
def test_the_effects_are_those_built_into_the_solver(here, store):
    choices = "space.params={a:{choices:[0,1]},b:{choices:[1,0]},c:{choices:[1,0]},idle:{choices:[1]}}"
    pipeline.sweep(
        *TOY, "solver._target_=own.Toy", choices, "study.sampler=grid", "study.seeds=1", "study.validation_seeds=6"
    )
    (summary,) = contents_of(store).studies
    assert len(summary.trials) == 8 == len({str(trial.point) for trial in summary.trials})
    rows = {row["setting"]: row for row in rows_of(store / "studies/a-n14/effects.csv")}
    assert list(rows["a"]) == ["setting", "default", "tuned", "loss", "low", "high"]
    # b and c help only together, so each alone loses all of their 2.
    assert [float(rows[name]["loss"]) for name in "abc"] == [3, 2, 2]
    assert all(0 < float(rows[name]["low"]) < float(rows[name]["loss"]) for name in "abc")
    assert float(rows["idle"]["low"]) < 0 < float(rows["idle"]["high"])
    assert [bar.get_width() for bar in effects_figure(summary.definition, summary.answers).axes[0].patches][:3] == [
        3,
        2,
        2,
    ]
    assert [row["verdict"] for row in rows_of(store / "studies/a-n14/ranges.csv")][:3] == ["matters"] * 3

    surface = surface_figure(summary, "a", "b").axes[0].images[0].get_array()
    assert (surface - surface[0, 0]).round(9).tolist() == [[0, 3], [1, 4]]  # b = 0 gains 2 at one of the two c
    assert (
        len(rows_of(store / "studies/a-n14/surface.csv")) == 8 and len(list(store.glob("studies/*/surface-*.png"))) == 6
    )

    client = client_of(store)
    arms = {role: runs_of(client, role) for role in ("tuned", "default", "reset a")}
    colors = [{run.data.tags["mlflow.runColor"] for run in runs} for runs in arms.values()]
    assert list(map(len, colors)) == [1, 1, 1] and len(set.union(*colors)) == 3
    run = arms["tuned"][0]
    source = artifact(client, run, "own_code/own.py", here).read_bytes()
    assert source == (here / "own.py").read_bytes()
    assert run.data.tags["kcolor.code.own.Toy"] == hashlib.sha256(source).hexdigest()


@pytest.mark.slow
def test_runs_of_one_budget_share_their_steps_even_if_they_end_early(here, store):
    pipeline.compare(
        "arms=[rank_ga,rank_ga_tuned]", "n=7", "seeds=2", "budget.steps=50000", "budget.target=9", "workers=1"
    )
    frames = pipeline.open_store()
    assert set(frames.runs().stopped_by) == {"target"} and frames.runs()["solver.population"].nunique() == 2
    curves = frames.curves()
    steps = curves[curves.metric != "k_verified"].groupby(["run_id", "metric"], observed=True).step.agg(tuple)
    assert len(steps) == 4 * 6 and {marks[-1] for marks in steps} == {50_000}
    assert set(steps.groupby("metric", observed=True).nunique()) == {1}
    assert set(curves[(curves.metric == "k_curve") & (curves.step == 50_000)].value) == {9}


@pytest.mark.slow
def test_a_new_winner_supersedes_the_old_and_a_fault_fails_one_trial(here, store):
    keys = *TOY, "n=9", "solver._target_=own.Fragile", "study.seeds=1", "study.validation_seeds=2", "study.pruner=none"
    keys += "space.params.level={choices:[0,1,2,3]}", "study.sampler=in_order.InOrder", "study.effects=false"
    (here / "in_order.py").write_text(IN_ORDER)
    pipeline.sweep(*keys, "study.trials=1")
    client, study = client_of(store), study_of(store, "a-n9")
    (parent,) = runs_of(client, "study")
    client.set_tag(parent.info.run_id, "mlflow.note.content", parent.data.tags["mlflow.note.content"] + "\nMy remark.")
    pipeline.sweep(*keys, "study.trials=2", "study.check_seeds=1", "study.check_seconds=0.01")
    assert runs_of(client, "study")[0].data.metrics["k_check"] == 11
    study.add_trial(optuna.create_trial(value=9))
    with pytest.warns(Note) as notes:
        pipeline.sweep(*keys, "study.trials=30")
    said = "\n".join(str(note.message) for note in notes)
    assert "did not run, which are skipped: 2" in said and "own.py" in said and "ZeroDivisionError" in said

    trials = {trial.params.get("level"): trial for trial in study_of(store, "a-n9").trials}
    assert len(study.trials) == 5  # the four levels once each, and the stranger
    assert [trials[level].state.name for level in range(4)] == ["COMPLETE", "COMPLETE", "FAIL", "COMPLETE"]
    assert {run.data.params["solver.level"] for run in runs_of(client, "tuned")} == {"3"}
    superseded = sorted(run.data.tags["kcolor.superseded"] for run in runs_of(client, "superseded"))
    assert superseded == ["check 0.01s", "tuned", "tuned"]
    marks = {run.data.params["solver.level"]: run.data.tags.get("kcolor.winner") for run in runs_of(client, "trial")}
    assert marks == {"0": "superseded", "1": "superseded", "2": None, "3": "true"}
    (parent,) = runs_of(client, "study")
    assert math.isnan(parent.data.metrics["k_check"]) and parent.data.metrics["winning_trial"] == trials[3].number
    assert len(client.get_metric_history(parent.info.run_id, "trial_score")) == 3
    compared = [run for run in runs_of(client) if run.data.tags.get("kcolor.compared") == "true"]
    assert sorted(run.data.params["seed"] for run in compared) == ["8000", "8000", "8001", "8001"]
    description = parent.data.tags["mlflow.note.content"]
    assert "Best k = 13." in description and description.count("Best k") == 1 and description.endswith("My remark.")
    assert f"After {parent.data.metrics['runs']:.0f} runs: " in description


@pytest.mark.slow
def test_a_study_whose_every_trial_fails_stops_early(here, store):
    broken = "solver._target_=own.Toy", "space.params.idle={low:0,high:999}"
    (here / "own.py").write_text((here / "own.py").read_text().replace("k = 10 + 3", "k = undefined + 3"))
    with pytest.warns(Note, match="NameError"), pytest.raises(InputError, match="every trial at n=14 has failed"):
        pipeline.sweep(*TOY, *broken)
    assert [trial.state.name for trial in study_of(store, "a-n14").trials][:3] == ["FAIL"] * 3
    assert runs_of(client_of(store), "study")[0].info.status == "FAILED"


@pytest.mark.slow
def test_a_pool_finds_one_rate_for_all_n_and_tests_it_on_another(here, store):
    keys = (
        "solver._target_=own.Rate",
        "space.params.rate={choices:[1/G,4/G,7/G]}",
        "study.seeds=1",
        "study.validation_seeds=2",
    )
    found = pipeline.sweep(*TOY, *keys, "n=[9,20]", "study.pool=true", "study.test_n=[16]")
    assert dict(zip(found.n, found.k, strict=True)) == {9: 13, 20: 47, 16: 34}
    assert list(found.trials) == [4, 4, 4]  # the three rates, and the baseline, which is none of them
    assert {run.data.params["n"] for run in runs_of(client_of(store), "trial")} == {"9", "20"}
    assert "rate: 4/G" in (store / "studies/a-n16/tuned.yaml").read_text()
    assert pipeline.settings(store / "studies/a-n16/tuned.yaml", 30).rate == 4 / 435
    best = max(study_of(store, "a-n20").trials, key=lambda trial: trial.value)
    upper = [14, known_bounds(20).upper.value]
    assert best.value == pytest.approx(mean([100 * 13.45 / upper[0], 100 * 47.45 / upper[1]]))


@pytest.mark.slow
def test_a_sweep_over_n_leads_with_its_answers_and_serves_any_n(kcolor, here, store):
    space = "space.params={x:{low:0.0,high:1.0},idle:{low:0.0,high:1.0}}"
    words = "solver._target_=own.Hill", "solver.drift=0.1", "solver.top=0.2", space, "n=[14,20]", "study.trials=14"
    said = kcolor("sweep", *TOY, *words, "study.seeds=2", "study.validation_seeds=6", "workers=2").stdout
    assert said.startswith("Over n = 14 and 20, n matters") and "x depends on n" in said and "x matters" in said
    assert "idle matters:" not in said and "studies extend a --seeds 40" in said
    across = store / "studies/a-across"
    assert json.loads((across / "across.json").read_text())["depends_on_n"] == ["x"]
    assert [(row["tuned_at"], row["verdict"]) for row in rows_of(across / "transfer.csv")] == [
        ("14", "worse"),
        ("20", "worse"),
    ]
    assert pipeline.settings(across / "tuned.yaml", 17) == pipeline.settings("a", 17)
    assert pipeline.settings("a", 17).x == pytest.approx(0.5, abs=0.15)

    frames, client = pipeline.open_store(), client_of(store)
    ranges = frames.ranges().set_index(["setting", "n"]).loc["x"]
    assert all(
        top - 0.15 <= row.good_from <= row.good_to <= top + 0.15
        for top, row in zip((0.2, 0.8), ranges.itertuples(), strict=True)
    )
    assert list(frames.across().verdict) == ["n matters"] and len(frames.transfer()) == 2
    for parent in runs_of(client, "study"):
        assert "n matters" in parent.data.tags["mlflow.note.content"] and "good.x" in parent.data.tags
        for name in "across/across.png", "responses.png", "ranges.csv":
            assert artifact(client, parent, name, here).stat().st_size > 0

    (here / "own.py").write_text("open('imported', 'w').close()\n" + (here / "own.py").read_text())
    assert kcolor("studies", "show", "a").stdout.startswith(said[:200])
    assert not (here / "imported").exists()


@pytest.mark.slow
def test_a_colouring_that_another_ns_winner_finds_reaches_the_files(here, store):
    words = "solver._target_=own.Fragile", "n=[14,15]", "study.seeds=1", "study.validation_seeds=2"
    found = pipeline.sweep(*TOY, *words, "space.params.level.choices=['${by_n:{14: 1, 15: 3}}']")
    assert list(found.k) == [13, 13] and load(store / "studies/a-n14/best_coloring.json").k == 13
