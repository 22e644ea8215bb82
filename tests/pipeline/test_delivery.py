import math
import sqlite3
import threading
from contextlib import closing
from importlib.util import find_spec

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from mlflow.utils.validation import _validate_metric

from kcolor import InputError, best_known, pipeline
from kcolor.model.checks import Note
from kcolor.pipeline.config.options import Tracking
from kcolor.pipeline.run.curves import Curves
from kcolor.pipeline.run.session import Session
from kcolor.pipeline.store.outbox import Entry, Outbox
from kcolor.pipeline.tracking.client.delivery import deliver
from kcolor.pipeline.tracking.client.uploader import Uploader
from kcolor.search.loggable import usable_name
from kcolor.search.values import Budget, Progress
from tests.conftest import imported_by
from tests.pipeline.harness import client_of, runs_of


@pytest.fixture
def outbox(store):
    return Outbox(Tracking(dir=store, uri=None, experiment="kcolor"))


def delivered(outbox):
    assert Uploader(outbox.tracking).drain() == 0
    return runs_of(client_of(outbox.store.root))


def test_a_run_that_raises_is_failed_with_its_reason(outbox):
    with pytest.raises(ZeroDivisionError), outbox.entry(name="broken"):
        print(1 / 0)
    (run,) = delivered(outbox)
    assert (run.info.status, run.data.tags["kcolor.error"]) == ("FAILED", "division by zero")


def test_a_dead_writers_run_arrives_once_however_far_it_got(outbox, store):
    client = client_of(store)
    with outbox.entry(name="dead") as entry:
        entry.log(1, {"x": 1.0})
        deliver(client, entry, "1")
        entry.log(2, {"x": 2.0})
        assert [run.info.status for run in delivered(outbox)] == ["RUNNING"]
    for name in "run_id", "sent", "ending":  # as if killed between creating the run and noting that
        (entry.folder / f"{name}.json").unlink()
    with (entry.folder / "metrics.jsonl").open("a") as file:
        file.write('[1, 3, {"x')
    (run,) = delivered(outbox)
    assert run.info.status == "KILLED"
    assert [point.value for point in client.get_metric_history(run.info.run_id, "x")] == [1, 2]


@pytest.mark.parametrize("late", [False, True])
def test_of_two_finished_attempts_the_later_stays_whichever_arrives_first(outbox, tmp_path, late):
    entries = []
    for score in 1.0, 2.0:
        with outbox.entry(tags={"kcolor.identity": "ab"}) as entry:
            entry.close("FINISHED", last=(5, {"score": score}))
            entries.append(entry)
    if late:
        away = Entry(entries[0].move_to(tmp_path / "another store"))
        delivered(outbox)
        away.move_to(outbox.store.pending)
    assert [run.data.metrics["score"] for run in delivered(outbox)] == [2]


def test_only_our_own_leftovers_are_cleared(outbox, store):
    theirs = [store / "pending/draft/a.tex", store / "pending/notes.txt", store / f"pending/{'1' * 13}-{'a' * 31}/x"]
    for path in theirs:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("mine")
    (store / "pending/empty").mkdir()
    (store / f"pending/{'1' * 13}-{'a' * 32}/artifacts").mkdir(parents=True)
    (store / f"pending/{'1' * 13}-{'b' * 32}.sent/artifacts").mkdir(parents=True)
    assert delivered(outbox) == []
    assert all(path.read_text() == "mine" for path in theirs) and len(list(store.glob("pending/*"))) == 4


@pytest.mark.parametrize(
    ("name", "text"), [("header.json", "{"), ("header.json", None), ("ending.json", "[]"), ("metrics.jsonl", "x\n")]
)
def test_a_damaged_entry_is_set_aside_and_blocks_no_other(outbox, store, name, text):
    for each in "damaged", "next":
        with outbox.entry(name=each) as entry:
            entry.put("best_coloring.json", each)
    path = min(store.glob("pending/*")) / name
    path.unlink() if text is None else path.write_text(text)
    with pytest.warns(Note, match=f"set aside .* {name}"):
        assert [run.info.run_name for run in delivered(outbox)] == ["next"]
    assert [path.read_text() for path in store.glob("damaged/*/artifacts/*")] == ["damaged"]
    (line,) = Uploader(outbox.tracking).sync()
    assert line.startswith("1 run with damaged files")


def test_runs_for_a_deleted_experiment_are_kept_and_sync_sends_them_once_it_is_back(outbox, store):
    client, uploader = client_of(store), Uploader(outbox.tracking)
    client.delete_experiment(uploader.experiment())
    for name in "ab":
        with outbox.entry(name=name):
            pass
    with pytest.warns(Note, match="refused") as notes:
        assert uploader.drain() == 0
    assert len(notes) == 1
    with pytest.warns(Note, match="is deleted; restore it"):
        assert [line[:26] for line in uploader.sync()] == ["2 runs that MLflow refused"]
    client.restore_experiment("1")
    assert uploader.sync() == []
    assert [run.info.run_name for run in runs_of(client)] == ["a", "b"]


@pytest.mark.slow
def test_sync_tells_of_runs_that_wait_for_another_place(kcolor, store):
    with Outbox(Tracking(dir=store, uri="sqlite:///other.db", experiment="x")).entry(name="elsewhere"):
        pass
    assert "1 run for tracking.uri=sqlite:///other.db" in kcolor("sync", status=2).stderr


def test_an_entry_goes_to_the_experiment_of_its_name(outbox, store):
    with Outbox(Tracking(dir=store, uri=None, experiment="other")).entry(name="there"):
        pass
    assert delivered(outbox) == []
    client = client_of(store)
    assert len(client.search_runs([client.get_experiment_by_name("other").experiment_id])) == 1


def test_a_parent_run_keeps_each_point_once(outbox, store):
    parent = Uploader(outbox.tracking).open_parent("ab", "parent", {})
    for values in [5, 6], [5, 6, 7]:
        with outbox.entry(run_id=parent) as entry:
            for step, value in enumerate(values):
                entry.log(step, {"x": value, "unknown": float("nan")})
        delivered(outbox)
    client = client_of(store)
    assert [point.value for point in client.get_metric_history(parent, "x")] == [5, 6, 7]
    assert len(client.get_metric_history(parent, "unknown")) == 3


def test_a_run_that_mlflow_will_never_take_is_set_aside_with_its_cause_and_the_next_arrives(outbox, store):
    uploader = Uploader(outbox.tracking)
    parent = uploader.open_parent("ab", "parent", {})
    for params in {"n": "9"}, {"n": "10"}:  # a param cannot change
        with outbox.entry(run_id=parent, params=params):
            pass
    with outbox.entry(name="next"):
        pass
    with pytest.warns(Note, match="refused a run .Changing param values is not allowed"):
        assert [run.info.run_name for run in delivered(outbox)] == ["parent", "next"]
    with pytest.warns(Note):
        (line,) = uploader.sync()
    assert "Changing param values" in line and "restore" not in line


@pytest.mark.slow
def test_a_run_that_fails_for_no_known_reason_holds_up_the_others_only_for_a_moment(outbox, store):
    client = client_of(store)
    with outbox.entry(name="blocked") as entry:
        deliver(client, entry, Uploader(outbox.tracking).experiment())
        entry.put("file", "")
    (folder,) = store.glob("artifacts/*")
    obstacle = folder / entry.read("run_id") / "artifacts/file"
    obstacle.parent.mkdir(parents=True, exist_ok=True)
    obstacle.symlink_to("file")
    with outbox.entry(name="next"):
        pass
    with pytest.warns(Note) as notes:
        assert [run.info.status for run in delivered(outbox)] == ["FAILED", "FINISHED"]
    assert "loop" in str(notes[-1].message) or "symbolic links" in str(notes[-1].message)
    obstacle.unlink()
    assert Uploader(outbox.tracking).sync() == []
    assert [run.info.status for run in runs_of(client)] == ["FINISHED", "FINISHED"]


@pytest.mark.skipif(find_spec("boto3") is not None, reason="with boto3 it would ask S3")
def test_artifacts_that_need_a_missing_package_are_refused_at_the_start_and_block_no_other_run(outbox, store):
    client_of(store).create_experiment("cloud", "s3://bucket/runs")
    cloud = Tracking(dir=store, uri=None, experiment="cloud")
    with pytest.raises(InputError, match=r"in s3://bucket/runs, which needs the package boto"):
        Uploader(cloud).experiment()
    for box in Outbox(cloud), outbox:  # as an earlier release left them
        with box.entry(name="run") as entry:
            entry.put("file", "")
    with pytest.warns(Note, match="install the package boto"):
        assert len(delivered(outbox)) == 1
    assert [run.info.status for run in client_of(store).search_runs(["2"])] == ["FAILED"]


def test_a_folder_of_artifacts_that_cannot_be_written_is_refused_at_the_start(store):
    client_of(store).create_experiment("odd", (store / "store.json/inside").as_uri())
    with pytest.raises(InputError, match="cannot be written and read back"):
        Uploader(Tracking(dir=store, uri=None, experiment="odd")).experiment()


@given(st.text())
@example("accepted (%)")
@example("a/../b")
@example("x" * 251)
@example("line\n")
def test_mlflow_takes_every_usable_name(name):
    _validate_metric(usable_name(name), 1.0, 0, 0)
    assert usable_name(usable_name(name)) == usable_name(name)


def test_odd_names_and_values_read_the_same_in_runs_and_curves(outbox, store):
    values = {"accepted (%)": 1.0, "a b/c": 3.0, "nan": math.nan, "up": math.inf, "low": -math.inf}
    with outbox.entry(name="x" * 300 + "seed 7", tags={"kcolor.role": "solve"}, params={"rate (%)": "1"}) as entry:
        for step in range(3):
            entry.log(step, values | {"zero": 0.0})
    delivered(outbox)
    frames = pipeline.open_store(store)
    (row,) = frames.runs().to_dict("records")
    assert len(row["name"]) <= 250 and row["name"].endswith("seed 7") and row["a b/c"] == 3
    for name, value in (values | {"zero": 0.0}).items():
        found = [row[usable_name(name)], *frames.curves(metric=name).value]
        assert found == pytest.approx([value] * 4, nan_ok=True)


def test_own_metrics_get_usable_names_and_replace_none_of_ours(outbox, store):
    metrics = {"accepted (%)": 5.0, "score": 1.0, "unknown": math.nan}
    with outbox.entry(tags={"kcolor.role": "solve"}) as entry:
        curves = Curves(entry, Budget(steps=10))
        curves.add(Progress(coloring=best_known(5), k=6, steps=10, seconds=0.1, improved=True, metrics=metrics))
        curves.finish(interrupted=False)
    (run,) = delivered(outbox)
    assert run.data.metrics == {"accepted percent": 5, "own.score": 1, "k_curve": 6, "k_verified": 6}


def test_the_ui_follows_a_renamed_experiment_and_makes_none(outbox, store):
    with outbox.entry(tags={"kcolor.role": "solve"}):
        pass
    delivered(outbox)
    client = client_of(store)
    client.rename_experiment("1", "thesis")
    assert Uploader(outbox.tracking).save_overviews() == {"1": "thesis"}
    assert client.get_experiment_by_name("kcolor") is None


def test_the_runs_of_an_earlier_release_get_their_legend(outbox, store):
    client = client_of(store)
    parent = client.create_run("1", tags={"kcolor.key": "ab"}).info.run_id
    child = client.create_run("1", tags={"mlflow.parentRunId": parent, "kcolor.role": "tuned"}).info.run_id
    uploader = Uploader(outbox.tracking)
    assert (uploader.find_parent("ab"), uploader.find_parent("cd")) == (parent, None)
    assert client.get_run(child).data.tags["kcolor.legend"] == "tuned"


def test_names_views_and_tables_neither_load_mlflow_nor_change_the_environment():
    program = (
        "import os; import kcolor.pipeline.store.database; before = dict(os.environ)\n"
        "from kcolor.pipeline.tracking import names, tables, views; import kcolor.pipeline.run.session\n"
        "assert dict(os.environ) == before"
    )
    assert "mlflow" not in imported_by(program)


@pytest.mark.slow
def test_a_start_waits_for_a_reader_of_the_database(outbox, store):
    with closing(Session()) as session, session.tracking(outbox.tracking):
        session.open()
        with closing(sqlite3.connect(store / "mlflow.db", check_same_thread=False)) as reader:
            reader.execute("BEGIN")
            reader.execute("SELECT * FROM runs").fetchall()
            threading.Timer(25, reader.rollback).start()  # MLflow gives up after 20 s
            with pytest.warns(Note, match="holds a lock"):
                session.uploader.open_parent("ab", "parent", {})
    assert [run.info.run_name for run in runs_of(client_of(store))] == ["parent"]
