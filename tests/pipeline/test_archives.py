"""One archive of several experiments with their code; and export, import and removal as all or nothing."""

import re
import resource
import shlex
import shutil
import subprocess
import warnings
import zipfile
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path

import optuna
import pytest
from mlflow import MlflowClient

from kcolor import InputError, pipeline
from kcolor.model.checks import Note
from kcolor.pipeline.archive.exporting import export
from kcolor.pipeline.archive.removal import remove
from kcolor.pipeline.archive.rerun import find_rerun
from kcolor.pipeline.cli.main import run_command
from kcolor.pipeline.store.outbox import Outbox
from tests.conftest import KCOLOR, run_kcolor
from tests.pipeline.harness import (
    background_kcolor,
    client_of,
    collect_garbage,
    contents_of,
    import_file,
    runs_of,
    sqlite_url,
    verified_k,
    wait_for,
)
from tests.pipeline.servers import read_only
from tests.pipeline.test_studies import EXPORT, job

# Format 2; never make it anew. A study and a comparison of mine.py, which imports ideas/toys.py.
TWO = Path(__file__).with_name("export2") / "two.zip"
RUNS = {"step vs step": 5, "steps": 7}


def traces(store):
    """All that the store holds of any experiment."""
    client = client_of(store)
    experiments = client.search_experiments(view_type=3)
    found = [run.info.run_name for run in client.search_runs([each.experiment_id for each in experiments], "", 3)]
    found += [key[:22] for each in experiments for key in each.tags if "sharedViewState" in key]
    found += optuna.get_all_study_names(sqlite_url(store / "optuna.db"))
    folders = "artifacts", "studies", "comparisons", "imports"
    return sorted(found + [path.name for each in folders for path in (store / each).rglob("*") if path.is_file()])


@contextmanager
def failing_at(place, error, monkeypatch):
    """Raise at one of the writes to MLflow and Optuna. A KeyboardInterrupt gets no tidying up, like a kill."""
    calls = count()

    def failing(method):
        def call(*args, **kwargs):
            if next(calls) == place:
                raise error
            return method(*args, **kwargs)

        return call

    with monkeypatch.context() as patched:
        for owner, names in {
            MlflowClient: ["create_run", "set_terminated", "set_experiment_tag", "delete_run"],
            optuna.storages.RDBStorage: ["set_study_user_attr"],
            optuna: ["delete_study"],
        }.items():
            for name in names:
                patched.setattr(owner, name, failing(getattr(owner, name)))
        yield calls


def finish_as_told(capsys):
    """Run the first command that `studies` advises, if it advises any."""
    capsys.readouterr()
    run_command(["studies"])
    if advice := re.search("finish it with: (.*)", capsys.readouterr().out):
        run_command(shlex.split(advice[1])[1:])
    return advice is not None


def test_an_archive_of_format_2_imports_exports_again_and_leaves_no_trace(store, tmp_path):
    assert import_file(job(store), TWO) == RUNS
    contents = contents_of(store)
    assert [(row["name"], row["k"]) for row in contents.rows()] == [("steps", 13), ("step vs step", 13)]
    assert export(job(store), ["step vs step"], tmp_path / "again.zip") == RUNS  # its arm's study comes along
    with zipfile.ZipFile(TWO) as first, zipfile.ZipFile(tmp_path / "again.zip") as second:
        assert {name for name in first.namelist() if "/configs/" not in name} < set(second.namelist())
        assert second.read(helper := "experiments/steps/code/ideas/toys.py") == first.read(helper)
        assert "kcolor sweep sweep.yaml" in second.read("README.txt").decode()
    assert {name: remove(job(store), name) for name in RUNS} == RUNS
    assert traces(store) == []


@pytest.mark.slow
def test_one_name_that_is_taken_refuses_the_whole_archive(store):
    import_file(job(store), TWO)
    remove(job(store), "step vs step")
    before = traces(store)
    with pytest.raises(InputError, match="already has 'steps'"):
        import_file(job(store), TWO)
    assert traces(store) == before


@pytest.mark.slow
def test_an_import_that_is_refused_halfway_keeps_nothing(store, monkeypatch):
    with failing_at(45, OSError("no room"), monkeypatch), pytest.raises(InputError, match=r"no room.*nothing of it"):
        import_file(job(store), TWO)
    assert traces(store) == []


@pytest.mark.slow
def test_an_import_or_a_removal_cut_off_anywhere_is_listed_with_the_command_that_finishes_it(
    here, store, monkeypatch, capsys
):
    with failing_at(None, None, monkeypatch) as calls:
        import_file(job(store), TWO)
        writes, whole = next(calls), traces(store)
    for round_, place in enumerate([*range(0, writes - 2, 7), writes - 2, writes - 1]):
        with failing_at(round_ % 9, KeyboardInterrupt, monkeypatch), pytest.raises(KeyboardInterrupt):
            remove(job(store), "steps")
        if not finish_as_told(capsys):  # it had not begun
            assert traces(store) == whole
            remove(job(store), "steps")
        remove(job(store), "step vs step")
        assert traces(store) == []

        with failing_at(place, KeyboardInterrupt, monkeypatch), pytest.raises(KeyboardInterrupt):
            import_file(job(store), TWO)
        for listing in contents_of(store).half_done:
            with pytest.raises(InputError, match="is half done"):
                run_command(["studies", "show", listing.name])
            with pytest.raises(InputError, match="has not ended"):
                export(job(store), [listing.name], here / "out.zip")
        if not finish_as_told(capsys):
            import_file(job(store), TWO)
        assert traces(store) == whole and not contents_of(store).half_done


@pytest.mark.slow
def test_after_a_real_kill_two_imports_at_once_are_one_import_and_one_refusal(store, tmp_path):
    with background_kcolor("studies", "import", TWO, cwd=tmp_path):
        wait_for(lambda: list(store.glob("artifacts/*/*")))
    assert contents_of(store).half_done
    with (
        background_kcolor("studies", "import", TWO, cwd=tmp_path) as first,
        background_kcolor("studies", "import", TWO, cwd=tmp_path) as second,
    ):
        assert sorted([first.wait(), second.wait()]) == [0, 2]
    assert "already has" in first.log.read_text() + second.log.read_text()
    assert len(runs_of(client_of(store))) == sum(RUNS.values())


@pytest.mark.slow
def test_an_export_that_would_lack_anything_is_not_written(store, tmp_path):
    import_file(job(store), EXPORT)
    client, out = client_of(store), tmp_path / "out.zip"
    run = runs_of(client, "tuned")[0].info.run_id
    with Outbox(job(store).tracking).entry(tags={"kcolor.study": "toy"}):
        with pytest.raises(InputError, match="still running"):
            export(job(store), ["toy"], out)
        with pytest.raises(InputError, match="still running"):
            remove(job(store), "toy")

    for file in [*store.glob("artifacts/*/*/artifacts/own_code/own.py"), store / "imports/toy/code/own.py"]:
        file.write_text("another version")
    with pytest.raises(InputError, match=r"has logged the file of own\.Toy"):
        export(job(store), ["toy"], out)

    shutil.rmtree(store / "artifacts")
    with pytest.raises(InputError, match=r"the artifacts of the run .* are not at"):
        export(job(store), ["toy"], out)
    with pytest.raises(InputError, match="its artifacts are not at"):
        find_rerun(job(store).tracking, run, trust=True)
    assert [path.name for path in tmp_path.iterdir()] == ["mlruns"]


@pytest.mark.slow
@pytest.mark.parametrize("erased", [False, True])
@pytest.mark.parametrize(("what", "lacking"), [("tuned", 1), ("study", 0), ("experiment", 6)])
def test_what_the_user_deleted_is_left_out_with_a_note(here, store, empty_store, what, lacking, erased):
    import_file(job(store), TWO)
    client = client_of(store)
    client.delete_experiment("1") if what == "experiment" else client.delete_run(runs_of(client, what)[0].info.run_id)
    if erased:
        collect_garbage(store)
    with warnings.catch_warnings(record=True, action="always", category=Note) as notes:
        assert export(job(store), ["steps"], here / "out.zip") == {"steps": 7 - lacking}
    counts = re.findall(r"without (\d+) runs? deleted", " ".join(str(note.message) for note in notes))
    assert counts == ([str(lacking)] if lacking else [])

    other = shutil.copytree(empty_store, here / "other")
    import_file(job(other), here / "out.zip")
    (parent,) = runs_of(client_of(other), "study")
    assert parent.info.status == "FINISHED" and parent.data.tags["mlflow.note.content"].count("Best k = 13") == 1
    assert parent.data.metrics["k_best"] == verified_k(client_of(other), parent, here) == 13

    for name in RUNS:
        remove(job(store), name)
    assert [each for each in traces(store) if what != "experiment" or "sharedViewState" not in each] == []


@pytest.mark.slow
def test_an_mlflow_that_the_runs_never_went_to_is_refused(here, store, empty_store):
    elsewhere = sqlite_url(shutil.copy(empty_store / "mlflow.db", here / "other.db"))
    import_file(replace(job(store), tracking=replace(job(store).tracking, uri=elsewhere)), TWO)
    for command in ["export", "steps", "--out", "out.zip"], ["extend", "steps"]:
        assert f"give tracking.uri={elsewhere}" in run_kcolor("studies", *command, cwd=here, status=2).stderr


@pytest.mark.slow
@pytest.mark.parametrize("kilobytes", [10, 100])  # one of its members is larger, or only the whole
def test_an_export_that_cannot_be_written_names_its_file_and_the_cause(store, tmp_path, kilobytes):
    import_file(job(store), TWO)
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (kilobytes * 1000, before[1]))
    try:
        with pytest.raises(InputError, match=r"cannot write \S*out\.zip.*: File too large$"):
            export(job(store), ["steps"], tmp_path / "out.zip")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert [path.name for path in tmp_path.iterdir()] == ["mlruns"]


@pytest.mark.slow
def test_a_read_only_store_that_has_moved_is_exported(store, tmp_path):
    import_file(job(store), TWO)
    moved = store.rename(tmp_path / "archived")
    with read_only(moved) as powerless:
        command = [*powerless, KCOLOR, "studies", "export", "--all", "--out", "all.zip", "--store", moved]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and "with 12 runs" in done.stdout, done.stderr


@pytest.mark.slow
def test_in_an_empty_folder_trust_alone_extends_and_reruns_and_nothing_else_runs_the_code(kcolor, store, tmp_path):
    kcolor("studies", "import", TWO)
    assert [path.name for path in tmp_path.iterdir()] == ["mlruns"]
    run = runs_of(client_of(store), "tuned")[0].info.run_id
    code = store / "imports/steps/code/mine.py"
    text = code.read_text()
    code.write_text("open('ran', 'w').close()\n" + text)
    assert "give --trust" in kcolor("rerun", run, status=2).stderr
    assert "give --trust" in kcolor("studies", "extend", "steps", status=2).stderr
    export(job(store), None, tmp_path / "all.zip")
    assert not (tmp_path / "ran").exists()
    code.write_text(text)

    assert "the same colouring" in kcolor("rerun", run, "--trust").stdout
    kcolor("studies", "extend", "step vs step", "--seeds", "3", "--workers", "1", "--trust")
    assert len(pipeline.open_store(store).runs("step vs step")) == 6
    newest = runs_of(client_of(store), "arm")[-1].info.run_id
    assert "give --trust" in kcolor("rerun", newest, status=2).stderr
