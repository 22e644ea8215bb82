import hashlib
import json

import pytest

from kcolor import InputError
from kcolor.pipeline.report.site.site import MANIFEST, replace_report


def put(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def held(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in paths}


def test_stale_files_go_unless_the_user_made_or_changed_them(tmp_path):
    replace_report(tmp_path, {"index.html": "1", "a/x": "1", "a/y": "1", "b/c/x": "1"})
    put(tmp_path, {"a/y": "edited", "a/notes": "mine"})
    replace_report(tmp_path, {"index.html": "2"})
    assert held(tmp_path) == {"index.html": "2", "a/y": "edited", "a/notes": "mine"}
    assert not (tmp_path / "b").exists()


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("index.html", "not as a report left it"),
        ("new/x", "not as a report"),
        ("new", "not kcolor's"),
        (MANIFEST, "no manifest"),
    ],
)
def test_a_file_of_the_user_in_the_way_stops_everything(tmp_path, name, message):
    replace_report(tmp_path, {"first": "1", "index.html": "1", "stale": "1"})
    put(tmp_path, {name: "mine"})
    before = held(tmp_path)
    with pytest.raises(InputError, match=message):
        replace_report(tmp_path, {"first": "2", "index.html": "2", "new/x": "2"})
    assert held(tmp_path) == before
    assert (tmp_path / name).read_text() == "mine"


def test_nothing_outside_the_folder_is_touched(tmp_path):
    put(tmp_path, {"other/x": "1"})
    names = ["../other/x", str(tmp_path / "other/x"), "link/x"]
    files = {name: [hashlib.sha256(b"1").hexdigest()] for name in names}
    put(tmp_path / "site", {MANIFEST: json.dumps({"generator": "kcolor report", "files": files})})
    (tmp_path / "site/link").symlink_to(tmp_path / "other")
    with pytest.raises(InputError, match="link"):
        replace_report(tmp_path / "site", {"link/x": "2"})
    replace_report(tmp_path / "site", {"index.html": "2"})
    assert held(tmp_path / "other") == {"x": "1"}


def test_an_interrupted_report_is_still_ours(tmp_path):
    replace_report(tmp_path, {"a": "1", "z": "1"})
    with pytest.raises(InputError, match="cannot write"):
        replace_report(tmp_path, {"a": "2", "b": "2", "b/unwritable": "2", "z": "2"})
    assert held(tmp_path) == {"a": "2", "b": "2", "z": "1"}
    replace_report(tmp_path, {"a": "3", "z": "3"})
    assert held(tmp_path) == {"a": "3", "z": "3"}
