import subprocess
import sys

from hypothesis import given
from kcolor.pipeline.report import check

from kcolor import Coloring, save, verify
from tests.formats.samples import K4, colorings


@given(colorings(max_n=5))
def test_the_checker_agrees_with_the_verifier(coloring):
    assert (check.fault(coloring.n, coloring.k, list(coloring.colors)) == "") == verify(coloring).valid


def test_the_checker_names_each_kind_of_fault():
    assert check.fault(4, 2, [0, 1, 1, 1, 1, 0]) == "class 0 is split"
    assert check.fault(4, 3, [0, 1, 1, 1, 1, 2]) == "classes 0 and 2 never meet"
    assert "must be used" in check.fault(4, 5, list(K4.colors))
    assert "needs one colour" in check.fault(3, 4, list(K4.colors))


def test_one_invalid_file_fails_the_script(tmp_path):
    save(Coloring(4, (0, 1, 1, 1, 1, 0)), tmp_path / "bad.json")
    save(K4, tmp_path / "good.json")
    command = [sys.executable, "-I", "-S", check.__file__, "bad.json", "good.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (
        1,
        "bad.json: n=4 k=2 invalid: class 0 is split\ngood.json: n=4 k=4 valid\n",
    )
