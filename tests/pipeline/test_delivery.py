import pytest

from kcolor.model.checks import Note
from kcolor.pipeline.config.options import Tracking
from kcolor.pipeline.store.outbox import Entry, Outbox
from kcolor.pipeline.tracking.client.delivery import deliver, merged_description
from kcolor.pipeline.tracking.client.uploader import Uploader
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


def test_a_description_keeps_what_the_user_wrote_wherever_they_wrote_it():
    first = merged_description("Best k = 5.\n\n| a |\n|---|", "")
    edited = "Above.\n" + first.replace("| a |", "| a |\nBetween.") + "\n\nBelow,\n\n    indented."
    second = merged_description("Best k = 6.", edited)
    assert second.startswith("Best k = 6.") and "k = 5" not in second and "| a |" not in second
    assert second.endswith("Above.\n\nBetween.\n\nBelow,\n\n    indented.")
    assert merged_description("Best k = 6.", second) == second
    old = "Best k = 14. Tuned against default on fresh seeds, gain: +0.88 [+0.75, +1.01], p=3.8e-06. Mine."
    assert merged_description("New.", old).endswith(")\n\nMine.")
