import subprocess
import sys

import pytest
from hypothesis import given

from kcolor import Coloring, save, verify
from kcolor.pipeline.report import check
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


@pytest.mark.parametrize(
    "content",
    [
        None,
        b"",
        b"\xff\xfe\xfd",
        b"[]",
        b"[" * 100_000,
        b'{"n": 2, "colors": [0]}',
        b'{"n": 1, "k": 0, "colors": []}',
        b'{"n": 2, "k": 1.0, "colors": [0]}',
        b'{"n": 2, "k": 1, "colors": [[0]]}',
        b'{"n": 2, "k": true, "colors": [false]}',
        b'{"format": 2, "n": 2, "k": 1, "colors": [0]}',
    ],
    ids=lambda content: repr(content)[:50],
)
def test_a_missing_or_broken_file_gets_one_message_and_the_next_is_checked(tmp_path, content):
    if content is not None:
        (tmp_path / "broken.json").write_bytes(content)
    save(K4, tmp_path / "good.json")
    command = [sys.executable, "-I", "-S", check.__file__, "broken.json", "good.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "good.json: n=4 k=4 valid\n")
    [message] = done.stderr.splitlines()
    assert message.startswith("broken.json: cannot be read as a certificate: ")


def test_a_huge_claim_is_refused_without_building_it():
    assert "needs one colour" in check.fault(10**9, 1, [0])
    assert "must be used" in check.fault(2, 10**12, [0])
