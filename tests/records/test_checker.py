import json
import subprocess
import sys
from itertools import combinations

import pytest
from hypothesis import given

from kcolor import Coloring, save, verify
from kcolor.model.indices import INDICES
from kcolor.records import check
from tests.io.samples import K4, colorings


def fault(n, k, colors, index="connected"):
    return check.fault(k, list(colors), list(map(set, combinations(range(n), 2))), index)


@pytest.mark.parametrize("index", INDICES)
@given(colorings(max_n=5))
def test_the_checker_agrees_with_the_verifier(index, coloring):
    assert (fault(coloring.n, coloring.k, coloring.colors, index) == "") == verify(coloring, index=index).valid


@pytest.mark.parametrize(
    ("edges", "status"),
    [
        ([[0, 1], [1, 2]], 0),
        ([[0, 1], [2, 3]], 1),
        ([[0, 1], [1, 0]], 2),
        ([[0, 1], [1, 1]], 2),
        ([[0, 1], [1, 4]], 2),
        (7, 2),
    ],
)
def test_the_checker_reads_a_hosts_edges(edges, status, tmp_path):
    document = {"format": 2, "n": 4, "k": 2, "index": "achromatic", "edges": edges, "colors": [0, 1]}
    (tmp_path / "f.json").write_text(json.dumps(document))
    assert check.check(str(tmp_path / "f.json")) == status


def test_the_checker_names_each_kind_of_fault():
    assert fault(4, 2, [0, 1, 1, 1, 1, 0]) == "class 0 is split"
    assert fault(4, 3, [0, 1, 1, 1, 1, 2]) == "classes 0 and 2 never meet"
    assert fault(3, 1, [0, 0, 0], "achromatic") == "class 0 has edges that touch"
    assert "must be used" in fault(4, 5, list(K4.colors))
    assert "needs one colour" in fault(3, 4, list(K4.colors))


def test_one_invalid_file_fails_the_script(tmp_path):
    save(Coloring(4, (0, 1, 1, 1, 1, 0)), tmp_path / "bad.json")
    save(K4, tmp_path / "good.json")
    command = [sys.executable, "-I", "-S", check.__file__, "bad.json", "good.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (
        1,
        "bad.json: n=4 k=2 invalid: class 0 is split\ngood.json: n=4 k=4 valid\n",
    )


@pytest.mark.slow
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


def test_a_huge_claim_is_refused_without_building_it(tmp_path):
    for n, k in (10**9, 1), (2, 10**12):
        (tmp_path / "f.json").write_text(json.dumps({"n": n, "k": k, "colors": [0]}))
        assert check.check(str(tmp_path / "f.json")) == 1
