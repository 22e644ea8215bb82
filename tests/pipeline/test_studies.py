"""Listing, extending, exporting, importing, rerunning and removing, on a store of the first release and on today's."""

import json
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

from kcolor import InputError, pipeline
from kcolor.pipeline.archive import export_file
from kcolor.pipeline.cli.main import run_command
from kcolor.pipeline.config.jobs import StoreJob
from kcolor.pipeline.config.options import Tracking
from tests.conftest import KCOLOR
from tests.pipeline.harness import client_of, contents_of, import_file, runs_of, study_of, verified_k

EXPORT = Path(__file__).with_name("export1") / "study.zip"  # the first format of an export; never make it anew


def job(store):
    return StoreJob(tracking=Tracking(dir=store, uri=None, experiment="kcolor"), storage=None)


def comparable(frame):
    return frame.drop(columns=["run_id", "parent_run_id"], errors="ignore").sort_index(axis=1).to_dict("list")


@pytest.mark.slow
def test_a_study_of_the_first_release_from_listing_to_removal(
    kcolor, old_store, empty_store, tmp_path, capsys, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (before,) = contents_of(old_store).studies
    name = before.definition.name
    assert f"\n{name},9,study,rank_ga,2k-steps,2," in kcolor("studies", "--csv").stdout
    run_command(["studies", "show", name])
    assert "selective_pressure" in capsys.readouterr().out
    kcolor("studies", "extend", name, "--trials", "3", "--workers", "1")
    (after,) = contents_of(old_store).studies
    assert after.trials[:2] == before.trials and len(after.trials) == 3 and len(after.answers.curves) == 7

    kcolor("studies", "export", name, "--out", "sent.zip")
    other = shutil.copytree(empty_store, tmp_path / "other")
    run_command(["studies", "import", "sent.zip", "--store", "other"])
    ours, theirs = pipeline.open_store(), pipeline.open_store(other)
    for table in "trials", "runs", "curves":
        assert str(comparable(getattr(theirs, table)(name))) == str(comparable(getattr(ours, table)(name)))
    assert theirs.studies().equals(ours.studies())
    client = client_of(other)
    assert all(verified_k(client, run, tmp_path) > 5 for run in runs_of(client))
    assert (other / f"studies/{name}-n9/tuned.yaml").read_text() == (
        old_store / f"studies/{name}-n9/tuned.yaml"
    ).read_text()
    with pytest.raises(InputError, match="already has"):
        import_file(job(other), tmp_path / "sent.zip")

    run_id = runs_of(client, "trial")[0].info.run_id
    assert "the same colouring" in kcolor("rerun", run_id[:7], "--store", "other").stdout

    (old_store / f"studies/{name}-n9/notes.txt").write_text("mine")
    asked = subprocess.run([KCOLOR, "studies", "rm", name], input="n\n", capture_output=True, text=True, check=False)
    assert asked.returncode == 2 and len(contents_of(old_store).studies) == 1
    assert [key for key in client_of(old_store).get_experiment("1").tags if "sharedViewState" in key]
    run_command(["studies", "rm", name, "--yes"])
    assert not [key for key in client_of(old_store).get_experiment("1").tags if "sharedViewState" in key]
    left = client_of(old_store).search_runs(["1"], run_view_type=3)
    assert [run.data.tags["kcolor.role"] for run in left] == ["solve"]
    assert len(list(old_store.glob("artifacts/*/*"))) == 1
    assert [path.name for path in old_store.glob("studies/*/*")] == ["notes.txt"]
    with pytest.raises(KeyError):
        study_of(old_store, f"{name}-n9")


@pytest.mark.slow
def test_imported_code_runs_only_when_it_is_trusted(kcolor, here, store):
    assert import_file(job(store), EXPORT) == {"toy": 7}
    toy = (here / "own.py").read_text()
    (here / "own.py").write_text("open('imported', 'w').close()\n" + toy)
    run_id = runs_of(client_of(store), "tuned")[0].info.run_id
    run_command(["studies", "show", "toy"])
    assert list(pipeline.open_store().trials().a) == [0, 1]
    kcolor("report", "--out", "site")
    for words in ["studies", "extend", "toy"], ["rerun", run_id]:
        with pytest.raises(InputError, match=r"own\.Toy; give --trust"):
            run_command(words)
    assert not (here / "imported").exists()
    done = kcolor("rerun", run_id, "--trust")
    assert "the same colouring" in done.stdout and "own.Toy has changed" in done.stderr
    (here / "own.py").write_text(toy.replace("3 * self.a", "2 * self.a"))
    assert "another colouring" in kcolor("rerun", run_id, "--trust", status=3).stdout


def invalid(text):
    document = json.loads(text)
    return json.dumps(document | {"colors": [index % document["k"] for index in range(len(document["colors"]))]})


@pytest.mark.parametrize(
    ("member", "change", "message"),
    [
        ("../outside.txt", str, "not a path within a study"),
        ("files/14/../../../outside.txt", str, "not a path within a study"),
        ("experiments/../code/own.py", str, "not a path within a study"),
        ("code/../../outside.py", str, "not a path within a study"),
        ("/outside.txt", str, "not a path within a study"),
        ("runs/14/2/best_coloring.json", invalid, "is invalid"),
        (
            "runs/14/2.json",
            lambda text: text.replace('"k_verified", 13.0', '"k_verified", 27.0'),
            "claims more colours",
        ),
        ("export.json", lambda text: text.replace('"k": 13', '"k": 27'), "claims more colours"),
        ("export.json", lambda text: text.replace('{"format": 1', '{"format": 4', 1), "newer kcolor"),
        ("export.json", lambda text: text.replace('"trials": [', '"x": ['), "damaged"),
        ("export.json", lambda text: text[:99], "not a whole export"),
    ],
)
def test_a_bad_export_is_refused_and_nothing_is_written(member, change, message, tmp_path):
    with zipfile.ZipFile(EXPORT) as good, zipfile.ZipFile(tmp_path / "bad.zip", "w") as bad:
        members = {name: good.read(name) for name in good.namelist()}
        for name, content in (members | {member: change(members.get(member, b"x").decode())}).items():
            bad.writestr(name, content)
    with pytest.raises(InputError, match=message):
        import_file(job(tmp_path / "deep/store"), tmp_path / "bad.zip")
    assert [path.name for path in tmp_path.iterdir()] == ["bad.zip"]


def test_an_export_past_the_size_limit_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(export_file, "MAX_BYTES", 10_000)
    with pytest.raises(InputError, match="past the limits"):
        import_file(job(tmp_path / "store"), EXPORT)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("show", "required: NAME"),
        ("paint a", "invalid choice: 'paint'"),
        ("show a --yes", "unrecognized arguments: --yes"),
        ("show tyo", "no study is named 'tyo'"),
        ("export a", "required: --out"),
        ("export --out x.zip", "needs a name, or --all"),
        ("export a --all --out x.zip", "not both"),
        ("export --all --out x.zip", "holds no study"),
        ("rm a b", r"unrecognized arguments: b \(see `kcolor studies rm --help`"),
        ("extend a workers=0", "workers must"),
        ("extend a workers=two", "workers must"),
        ("extend a workers=1 --workers 2", "not both"),
        ("show a workers=1", "unknown key workers"),
    ],
)
def test_bad_arguments_name_their_cause(here, arguments, message):
    with pytest.raises(InputError, match=message):
        run_command(["studies", *arguments.split()])


def test_an_empty_store_gives_empty_tables(here):
    frames = pipeline.open_store()
    assert [len(getattr(frames, name)()) for name in ("studies", "trials", "runs", "curves")] == [0] * 4
