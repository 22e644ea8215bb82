"""A file that is written over is kept, if anything would be lost."""

import pytest

from kcolor import Coloring, InputError, load, save
from kcolor.io.overwrite import keep_if_better
from kcolor.model.checks import Note
from tests.io.samples import K4

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

WORSE = Coloring(4, (0, 0, 0, 1, 1, 1))
INVALID = Coloring(4, (0, 1, 2, 3, 4, 5))


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("0 1 2 3 3 3", WORSE, r"a better colouring \(n=4 k=4\)"),
        ("My best\n0 1 2 3 3 3", INVALID, "a better colouring"),
        ("0 1 2", K4, r"another graph \(n=3 k=3\)"),
        ("my thesis", K4, "could not be read"),
    ],
)
def test_what_would_be_lost_is_kept(tmp_path, old, new, reason):
    (tmp_path / "f.txt").write_text(old)
    with pytest.warns(Note, match=rf"{reason}.*kept as .*f\.kept-1\.txt") as notes:
        copy = keep_if_better(tmp_path / "f.txt", new)
    assert (copy, len(notes)) == (tmp_path / "f.kept-1.txt", 1)
    assert copy.read_text() == (tmp_path / "f.txt").read_text() == old


@pytest.mark.parametrize("old", [None, "", "0 0 0 1 1 1", "0 1 2 3 3 3", "3 1 2 0 0 0", "0 1 2 3 4 5"])
def test_nothing_is_kept_of_a_file_that_is_no_better(tmp_path, old):
    if old is not None:
        (tmp_path / "f.txt").write_text(old)
    assert keep_if_better(tmp_path / "f.txt", K4) is None
    assert not list(tmp_path.glob("*kept*"))


def test_a_copy_replaces_no_other_and_is_made_once(tmp_path):
    save(K4, tmp_path / "f.json")
    (tmp_path / "f.kept-1.json").write_text("mine")
    (tmp_path / "f.kept-2.json").symlink_to("f.json")
    with pytest.warns(Note):
        assert {keep_if_better(tmp_path / "f.json", WORSE).name for _ in range(2)} == {"f.kept-3.json"}
    assert (tmp_path / "f.kept-1.json").read_text() == "mine"


def test_a_copy_that_cannot_be_made_is_an_error(tmp_path):
    save(K4, path := tmp_path / ("f" * 250 + ".json"))
    with pytest.raises(InputError, match="cannot keep a copy"):
        keep_if_better(path, WORSE)


@pytest.mark.slow
def test_convert_keeps_a_better_colouring_and_its_input(kcolor, tmp_path):
    save(K4, tmp_path / "best.json")
    (tmp_path / "a.csv").write_text("0, 0, 0, 1, 1, 1")
    assert kcolor("convert", "a.csv", "--out", "best.json").stderr == (
        "kcolor: note: best.json held a better colouring (n=4 k=4); it is kept as best.kept-1.json\n"
    )
    assert (load(tmp_path / "best.json"), load(tmp_path / "best.kept-1.json")) == (WORSE, K4)
    assert "a.csv was the input" in kcolor("convert", "a.csv", "--out", "./a.csv").stderr
    assert (tmp_path / "a.kept-1.csv").read_text() == "0, 0, 0, 1, 1, 1"


def test_view_keeps_its_input(kcolor, tmp_path):
    (tmp_path / "a.tikz").write_text("0 1 2")
    assert "a.tikz was the input" in kcolor("view", "a.tikz", "--out", "a.tikz").stderr
    assert (tmp_path / "a.kept-1.tikz").read_text() == "0 1 2"
