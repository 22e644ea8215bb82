import os
import signal

import pytest

from kcolor import Budget, RankGA, best_known, load, pipeline, save, solve, verify
from kcolor.model.checks import Note
from kcolor.pipeline.cli.terminal import record_news
from kcolor.pipeline.run.curves import Thinning
from kcolor.pipeline.run.solve import save_unless_worse
from kcolor.records.store import Record
from tests.pipeline.harness import artifact, background_kcolor, client_of, runs_of, verified_k, wait_for


@pytest.mark.slow
def test_a_run_is_logged_whole_and_its_config_repeats_it(kcolor, store, tmp_path):
    done = kcolor("solve", "n=12", "seed=5", "budget.steps=300000", "solver.population=8", "out=é (1).json")
    expected = solve(12, RankGA(population=8), seed=5, budget=Budget(steps=300_000))
    assert load(tmp_path / "é (1).json") == expected.coloring
    assert done.stdout.startswith(f"n=12 k={expected.k} valid") and done.stdout.endswith("budget.steps is used up\n")
    client = client_of(store)
    (run,) = runs_of(client)
    assert (run.info.status, run.info.run_name) == ("FINISHED", "n=12 rank_ga seed 5")
    assert (
        run.data.params.items() >= {"n": "12", "seed": "5", "solver": "rank_ga", "solver.max_mutation": "0.1"}.items()
    )
    assert {"version.kcolor", "version.numba"} <= run.data.tags.keys()
    assert verified_k(client, run, tmp_path) == run.data.metrics["k_verified"] == expected.k
    assert artifact(client, run, "best_coloring.png", tmp_path).read_bytes().startswith(b"\x89PNG")
    for name in "k_curve", "fitness_best", "fitness_mean", "unmet_pairs", "split_classes":
        steps = [point.step for point in client.get_metric_history(run.info.run_id, name)]
        assert 50 < len(steps) < 100 and max(steps) == 300_000
    improvements = []
    solve(12, RankGA(population=8), seed=5, budget=Budget(steps=300_000), progress=improvements.append)
    logged = {(point.step, point.value) for point in client.get_metric_history(run.info.run_id, "k_verified")}
    assert logged >= {(each.steps, each.k) for each in improvements if each.improved}
    for point in client.get_metric_history(run.info.run_id, "k_curve"):
        assert point.value == max(each.k for each in improvements if each.steps <= point.step)

    kcolor("solve", artifact(client, run, "config.yaml", tmp_path), "out=again.csv")
    assert load(tmp_path / "again.csv") == expected.coloring
    assert sorted(path.name for path in tmp_path.glob("[!0-9a-f]*")) == ["mlruns", "é (1).json"]


@pytest.mark.long
def test_multirun_with_a_users_config_folder_and_a_warm_start(kcolor, store, tmp_path):
    (tmp_path / "mine/solver").mkdir(parents=True)
    (tmp_path / "mine/solver/small.yaml").write_bytes(b"\xef\xbb\xbfdefaults: [rank_ga]\r\npopulation: 5\r\n")
    (tmp_path / "k4.txt").write_text("0 1 2 3 3 3")
    kcolor(
        "solve",
        "-m",
        "n=4,5",
        "--config-dir",
        "mine",
        "solver=small",
        "start=k4.txt",
        "budget.steps=1",
        "out=k${n}.json",
    )
    runs = runs_of(client_of(store))
    assert [(run.data.params["solver.population"], run.data.metrics["k_verified"]) for run in runs] == [
        ("5", 4),
        ("5", 5),
    ]
    assert load(tmp_path / "k5.json").k == 5


@pytest.mark.parametrize("blow", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_a_stopped_run_keeps_its_best_and_the_same_command_resumes(kcolor, store, tmp_path, blow):
    command = "solve", "n=40", "budget.seconds=1000", "out=best.json"
    with background_kcolor(*command, cwd=tmp_path) as process:
        wait_for(lambda: list(store.glob("checkpoints/*.npz")) and (tmp_path / "best.json").exists())
        os.killpg(process.pid, blow)
        assert process.wait() == (130 if blow == signal.SIGINT else -9)
    kept = load(tmp_path / "best.json")
    assert verify(kept).valid and kept.k > 20
    with background_kcolor(*command, cwd=tmp_path) as process:
        wait_for(lambda: "Resuming at" in process.log.read_text())
        process.terminate()
        assert process.wait() == 130
    client = client_of(store)
    first, second = runs_of(client)
    assert first.info.status == second.info.status == "KILLED"
    assert "score" not in first.data.metrics and "score" not in second.data.metrics
    assert verified_k(client, first, tmp_path) >= kept.k <= load(tmp_path / "best.json").k
    steps = [point.step for point in client.get_metric_history(second.info.run_id, "k_verified")]
    assert min(steps) == int(second.data.tags["kcolor.resumed_at_steps"]) > 0


@pytest.mark.slow
def test_prove_is_tracked(kcolor, store, tmp_path):
    said = kcolor("prove", "--multirun", "n=7", "k=10,11", "out=k7.json").stdout.splitlines()
    assert said[0].startswith("n=7 k=10 found") and said[1].startswith("n=7 k=11 refuted")
    client = client_of(store)
    found, refuted = runs_of(client, "prove")
    assert verified_k(client, found, tmp_path) == load(tmp_path / "k7.json").k == 10
    assert refuted.data.tags["kcolor.outcome"] == "refuted"


def test_a_run_that_beats_the_record_says_so(monkeypatch, tmp_path):
    weak, strong = (solve(9, budget=Budget(steps=steps)).coloring for steps in (100, 100_000))
    assert record_news(strong, tmp_path) is None
    monkeypatch.setattr("kcolor.records.store.record", lambda n, problem: Record(weak, "certificate"))
    assert f"k={strong.k} beats {weak.k}" in record_news(strong, tmp_path)


@pytest.mark.parametrize("steps", [10**3, 10**12])
def test_a_curve_has_few_points_however_long_the_run(steps):
    thinning = Thinning()
    assert 60 <= sum(thinning.keeps(steps * index // 10**5, index / 10**5) for index in range(10**5)) < 120


def test_out_never_loses_a_better_coloring_or_another_file(tmp_path):
    path, weak = tmp_path / "f.json", solve(9, budget=Budget(steps=100)).coloring
    save(best_known(9), path)
    with pytest.warns(Note, match="stays as it is"):
        save_unless_worse(weak, path)
    assert load(path) == best_known(9)
    with pytest.warns(Note, match="kept"):
        save_unless_worse(best_known(10), path)
    assert {load(each).n for each in tmp_path.iterdir()} == {9, 10} and load(path).n == 10


@pytest.mark.slow
def test_a_run_whose_out_is_its_start_resumes(store, tmp_path):
    save(solve(40, budget=Budget(steps=100)).coloring, path := tmp_path / "f.json")
    command, first = ("solve", "n=40", "budget.seconds=1000", "start=f.json", "out=f.json"), load(path)
    with background_kcolor(*command, cwd=tmp_path) as process:
        wait_for(lambda: load(path).k > first.k)
        process.terminate()
        assert process.wait() == 130
    with background_kcolor(*command, cwd=tmp_path) as process:
        wait_for(lambda: "Resuming at" in process.log.read_text())
        process.terminate()
        assert process.wait() == 130
    client = client_of(store)
    assert [load(artifact(client, run, "start_coloring.json", tmp_path)) for run in runs_of(client)] == [first] * 2


@pytest.mark.slow
def test_an_interrupted_multirun_skips_its_finished_jobs_and_names_them_apart(kcolor, store, tmp_path):
    command = "solve", "-m", "n=20", "solver=rank_ga,rank_ga_tuned", "solver.palette=2,3", "budget.seconds=0.4"
    with background_kcolor(*command, cwd=tmp_path) as process:
        wait_for(lambda: len(list(store.glob("checkpoints/multirun-*/[!.]*"))) >= 2)
        process.terminate()
        assert process.wait() == 130
    assert kcolor(*command).stderr.count("Skipped") >= 2
    finished = [run.info.run_name for run in runs_of(client_of(store)) if run.info.status == "FINISHED"]
    assert finished == [
        f"n=20 {name} seed 0 (solver.palette={size})" for name in ("rank_ga", "rank_ga_tuned") for size in (2, 3)
    ]
    assert list(store.glob("checkpoints/*")) == []  # so the same command now runs them all again


@pytest.mark.slow
def test_diagnostics_are_logged_and_change_nothing(here, store):
    result = pipeline.solve("n=12", "budget.steps=20000", "diagnostics=true")
    assert result.coloring == solve(12, budget=Budget(steps=20_000)).coloring
    client = client_of(store)
    (run,) = runs_of(client)
    assert len(client.get_metric_history(run.info.run_id, "diagnostics.diversity")) > 60
    ks = [point.value for point in client.get_metric_history(run.info.run_id, "diagnostics.k")]
    assert ks == sorted(set(ks)) and ks[-1] == result.k
    assert artifact(client, run, "diagnostics.png", here).read_bytes().startswith(b"\x89PNG")
