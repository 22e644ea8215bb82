import math
import re
import shutil
import sqlite3
import threading
import time
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer
from importlib.util import find_spec

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from mlflow.utils.validation import _validate_metric

from kcolor import InputError, Problem, best_known, load, pipeline
from kcolor.model.checks import Note
from kcolor.pipeline.config.jobs import SearchJob
from kcolor.pipeline.config.options import Tracking
from kcolor.pipeline.run.curves import Curves
from kcolor.pipeline.run.search import recording
from kcolor.pipeline.run.session import Session
from kcolor.pipeline.store.outbox import ChildUpdate, Entry, Outbox, entries_in, now_ms
from kcolor.pipeline.tracking.client.connection import connect
from kcolor.pipeline.tracking.client.delivery import deliver
from kcolor.pipeline.tracking.client.uploader import Uploader
from kcolor.pipeline.tracking.publishing import Conclusion, Page, ParentRun, Publisher
from kcolor.search.loggable import usable_name
from kcolor.search.values import Budget, Progress
from tests.conftest import imported_by
from tests.pipeline.harness import client_of, collect_garbage, runs_of
from tests.pipeline.toy import with_colors


@pytest.fixture
def outbox(store):
    tracking = Tracking(dir=store, uri=None, experiment="kcolor")
    connect(tracking)  # which mends the paths of this copy of a store
    return Outbox(tracking)


STUDY = {"kcolor.study": 'it\'s "s"'}


def open_parent(uploader, **params):
    return uploader.open_parent("ab", "parent", STUDY, {"n": "9"} | params)


def conclude(outbox, parent, k):
    """The entry of a conclusion with k in each of its parts."""
    page = Page(progress=str(k), headline=f"k = {k}.", description=str(k), metrics=[(0, {"k_best": k}), (k, {"x": k})])
    marks = [ChildUpdate(where={}, tags={"kcolor.winner": str(k)})]
    conclusion = Conclusion(page=page, artifacts={"best.txt": str(k)}, children=marks, ending="FINISHED")
    time.sleep(0.002)
    Publisher(outbox, ParentRun("1", parent)).conclude(conclusion)
    return entries_in(outbox.store.pending)[-1]


def shown(store, parent):
    """The k in each part of what `conclude` sends."""
    client = client_of(store)
    data, (child,) = client.get_run(parent).data, runs_of(client, "trial")
    (folder,) = store.glob(f"artifacts/*/{parent}/artifacts")
    files = [(folder / name).read_text() for name in ("best.txt", "result.md")]
    (headline,) = re.findall(r"k = (\d+)", data.tags["mlflow.note.content"])
    parts = [*files, headline, data.tags["kcolor.progress"], data.metrics["k_best"], child.data.tags["kcolor.winner"]]
    return set(map(int, parts))


@pytest.fixture
def parent(outbox):
    """A parent run with one child."""
    run_id = open_parent(Uploader(outbox.tracking))
    tags = STUDY | {"mlflow.parentRunId": run_id, "kcolor.role": "trial", "kcolor.parent_key": "ab"}
    with outbox.entry(name="child", tags=tags, params={"n": "9"}):
        pass
    delivered(outbox)
    return run_id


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


def test_a_parent_run_keeps_each_point_once(outbox, store, parent):
    for values in [5, 6], [5, 6, 7]:
        metrics = [(step, {"x": value, "unknown": math.nan}) for step, value in enumerate(values)]
        Publisher(outbox, ParentRun("1", parent)).show(Page(progress="", description="", metrics=metrics))
        delivered(outbox)
    client = client_of(store)
    assert [point.value for point in client.get_metric_history(parent, "x")] == [5, 6, 7]
    assert len(client.get_metric_history(parent, "unknown")) == 3


@pytest.mark.parametrize("order", ["2 1 3 2", "3 1 2 3"])
def test_a_parent_shows_its_newest_conclusion_however_late_or_often_they_arrive(outbox, store, parent, tmp_path, order):
    held = {k: conclude(outbox, parent, k).move_to(tmp_path / "away") for k in (1, 2, 3)}
    arrived = set()
    for k in map(int, order.split()):
        shutil.copytree(held[k], store / "pending" / held[k].name)
        arrived.add(k)
        delivered(outbox)
        assert shown(store, parent) == {max(arrived)}
    assert {point.step for point in client_of(store).get_metric_history(parent, "x")} == arrived


def test_a_page_from_a_clock_that_is_ahead_does_not_hold_back_the_next_command(outbox, store, parent):
    entry = conclude(outbox, parent, 1)
    entry.write("ending", entry.read("ending") | {"time": now_ms() + 10**7})
    delivered(outbox)
    conclude(outbox, open_parent(Uploader(outbox.tracking)), 2)
    delivered(outbox)
    assert shown(store, parent) == {2}


def test_a_deleted_parent_is_restored_with_what_was_refused_meanwhile(outbox, store, parent):
    client_of(store).delete_run(parent)
    conclude(outbox, parent, 1)
    with pytest.warns(Note, match="refused a run"):
        delivered(outbox)
    with pytest.warns(Note, match="is restored"):
        assert open_parent(Uploader(outbox.tracking)) == parent
    assert shown(store, parent) == {1} and client_of(store).get_run(parent).info.status == "RUNNING"


@pytest.mark.parametrize("has_key", [True, False])
def test_the_runs_of_an_erased_parent_go_to_its_successor_and_anothers_do_not(outbox, store, parent, has_key):
    client = client_of(store)
    (child,) = runs_of(client, "trial")
    for other in STUDY | {"kcolor.parent_key": "cd"}, {"kcolor.study": "it_s _s_"}:
        with outbox.entry(tags=other | {"kcolor.role": "trial", "mlflow.parentRunId": "f"}, params={"n": "9"}):
            pass
    if not has_key:
        client.delete_tag(child.info.run_id, "kcolor.parent_key")
    conclude(outbox, parent, 1)
    client.delete_run(parent)
    collect_garbage(store)
    uploader = Uploader(outbox.tracking)
    assert uploader.sync() == []
    successor = open_parent(uploader)
    assert [run.data.tags["mlflow.parentRunId"] for run in runs_of(client, "trial")] == [successor, "f", "f"]


def test_a_run_that_is_erased_while_it_runs_arrives_whole(outbox, store):
    client = client_of(store)
    with outbox.entry(name="run", params={"n": "9"}) as entry:
        entry.log(1, {"x": 1.0})
        deliver(client, entry, "1")
        client.delete_run(entry.read("run_id"))
        collect_garbage(store)
    (run,) = delivered(outbox)
    assert (run.data.params, run.data.metrics, run.info.status) == ({"n": "9"}, {"x": 1}, "FINISHED")


def test_a_parents_params_may_come_again_with_further_keys_and_other_spellings(outbox, store):
    uploader = Uploader(outbox.tracking)
    parent = open_parent(uploader, rate="0.5")
    assert open_parent(uploader, rate="5/G", more="1") == parent
    with outbox.entry(run_id=parent, params={"rate": "null", "last": "2"}):
        pass
    assert uploader.sync() == []
    assert client_of(store).get_run(parent).data.params == {"n": "9", "rate": "0.5", "more": "1", "last": "2"}


def test_a_run_written_straight_to_the_tables_has_the_rows_and_files_that_the_client_gives_it(outbox, store):
    with outbox.entry(name="é run", params={"n": "9", "a (%)": ""}, tags={"kcolor.role": "solve"}) as entry:
        for step, value in (0, 3.0), (5, 1.0), (5, 1.0), (5, 2.5), (2, 9.0):
            entry.log(step, {"x": value, "y (%)": -value})
        entry.put("own_code/a.py", "a")
        entry.close("FINISHED", {"kcolor.stopped_by": "steps"}, last=(5, {"score": 1.5}))
    client = client_of(store)
    for _ in range(2):
        deliver(client, entry, "1")
    assert not entry.attempted.exists()
    entry.write("run_id", "0" * 32)  # which only the client looks for
    deliver(client, entry, "1")

    def rows(run):
        with closing(sqlite3.connect(store / "mlflow.db")) as database:
            query = "SELECT name FROM sqlite_master WHERE type = 'table' AND sql LIKE '%run_uuid%'"
            tables = [name for (name,) in database.execute(query)]
            found = [(name, *row) for name in tables for row in database.execute(f"SELECT * FROM {name}") if run in row]
        files = [(path.name, path.read_text()) for path in store.glob(f"artifacts/*/{run}/artifacts/own_code/*")]
        return sorted(str(row).replace(run, "").replace(entry.folder.name[14:], "") for row in found + files)

    first, second = (rows(run.info.run_id) for run in runs_of(client))
    assert first == second and len(first) > 15 and "a.py" in str(first)


def test_a_run_that_mlflow_will_never_take_is_set_aside_with_its_cause_and_the_next_arrives(outbox, store):
    with outbox.entry(name="changed", params={"n": "9"}) as entry:
        deliver(client_of(store), entry, "1")
        entry.write("header", entry.read("header") | {"params": {"n": "10"}})  # a param cannot change
        (entry.folder / "sent.json").unlink()
    with outbox.entry(name="next"):
        pass
    with pytest.warns(Note, match="refused a run .Changing param values is not allowed"):
        assert [run.info.run_name for run in delivered(outbox)] == ["changed", "next"]
    with pytest.warns(Note):
        (line,) = Uploader(outbox.tracking).sync()
    assert "Changing param values" in line and "restore" not in line


@pytest.mark.parametrize(("status", "why"), [(401, "not authenticated"), (200, "a login page")])
def test_a_server_that_wants_credentials_is_refused_with_the_variables_that_give_them(tmp_path, status, why):
    class Gate(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(status)
            self.end_headers()
            self.wfile.write(b"<html>Sign in</html>")

    with HTTPServer(("127.0.0.1", 0), Gate) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        with pytest.raises(InputError, match=f"{why}.*MLFLOW_TRACKING_USERNAME.*MLFLOW_TRACKING_TOKEN"):
            Uploader(Tracking(dir=tmp_path, uri=f"http://127.0.0.1:{server.server_port}", experiment="x"))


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


@pytest.mark.parametrize("ends_at", [300, 60_000])
def test_coarse_curves_are_the_fine_ones_at_fewer_steps(outbox, ends_at):
    logged = []
    for is_coarse in False, True:
        with outbox.entry() as entry:
            curves, finds = Curves(entry, Budget(steps=60_000), is_coarse=is_coarse), [0, 7, 290, 2500, 31_007]
            for steps in sorted(each for each in {*curves.marks, *finds, ends_at} if each <= ends_at):
                k, metrics = sum(each <= steps for each in finds), {"own": float(steps)}
                about = {"k": k, "steps": steps, "seconds": 0, "improved": steps in finds, "metrics": metrics}
                curves.add(Progress(coloring=best_known(5), **about))
            curves.finish(interrupted=False)
        logged.append({(key, step, value) for key, value, _, step in entry.points_after(0)[0]})
    fine, coarse = logged
    assert coarse < fine and ("own", 60_000, ends_at) in coarse
    assert [sum(point[0] == key for point in coarse) for key in ("k_curve", "own")] == [35, 12]


@pytest.mark.parametrize(("tags", "saved"), [({}, [5, 6, 7]), ({"mlflow.parentRunId": "a"}, [5, 5, 7])])
def test_a_kill_would_leave_a_coloring_with_as_many_colors_as_the_curves_claim(outbox, tags, saved):
    job = SearchJob(n=9, problem=Problem(), settings={"name": "random"}, seed=0, budget=Budget(steps=10))
    with recording(outbox, job, "run", tags) as recorder:
        (entry,) = entries_in(outbox.store.pending)
        for k, seconds, expected in zip([5, 6, 7], [0, 0.5, 1.1], saved, strict=True):
            coloring = with_colors(9, k)
            recorder.add(Progress(coloring=coloring, k=k, steps=k, seconds=seconds, improved=True, metrics={}))
            claims = [value for key, value, _, _ in entry.points_after(0)[0] if key == "k_verified"]
            assert load(entry.files()["best_coloring.json"]).k == max(claims) == expected


def test_the_ui_follows_a_renamed_experiment_and_makes_none(outbox, store):
    with outbox.entry(tags={"kcolor.role": "solve"}):
        pass
    delivered(outbox)
    client = client_of(store)
    client.rename_experiment("1", "thesis")
    assert Uploader(outbox.tracking).save_overviews() == {"1": "thesis"}
    assert client.get_experiment_by_name("kcolor") is None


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
                open_parent(session.uploader)
    assert [run.info.run_name for run in runs_of(client_of(store))] == ["parent"]
