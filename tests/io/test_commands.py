import gzip
import os
import subprocess
from dataclasses import replace

import pytest

from kcolor import Coloring, best_known, load, save, verify
from kcolor.pipeline.report.records import log_files
from tests.conftest import KCOLOR, imported_by
from tests.io.samples import K4, by_name


def test_verify_prints_one_line_for_a_valid_file(kcolor, tmp_path):
    save(K4, tmp_path / "a.json")
    assert kcolor("verify", "a.json").stdout == "n=4 k=4 valid\n"


def test_verify_names_faults_as_the_file_does(kcolor, tmp_path):
    names = {"vertex_names": ("a", "b", "c", "d"), "color_names": ("red", "sky blue", "\x1b[2J", "tan", "ink")}
    save(Coloring(4, (0, 1, 3, 4, 2, 0), **names), tmp_path / "a.json")
    assert kcolor("verify", "a.json", status=1).stdout.splitlines() == [
        "n=4 k=5 invalid: 1 class is split, 2 pairs never meet",
        "  class red is split into 2 parts: {a, b}, {c, d}",
        '  classes "sky blue" and "\\x1b[2J" never meet',
        "  classes tan and ink never meet",
    ]


def test_a_bad_file_hides_no_other_verdict(kcolor, tmp_path):
    (tmp_path / "good").write_text("0 1 2")
    (tmp_path / "split").write_text("0 1 1 1 1 0")
    done = kcolor("verify", "absent", "split", "good", status=2)
    assert done.stderr == "kcolor: absent: cannot read it: No such file or directory\n"
    assert done.stdout.startswith("split: n=4 k=2 invalid")
    assert done.stdout.endswith("good: n=3 k=3 valid\n")


def test_verify_imports_no_large_library():
    modules = imported_by("import kcolor.pipeline.cli.verify, kcolor.io.graphs.graphml")
    assert modules.isdisjoint(
        {"numpy", "numba", "networkx", "matplotlib", "rich", "jinja2", "mlflow", "PIL", "openpyxl"}
    )


@pytest.mark.slow
def test_convert_says_what_a_format_cannot_hold_and_keeps_the_original(kcolor, tmp_path):
    save(replace(K4, vertex_names=tuple("abcd")), tmp_path / "a.json")
    assert kcolor("convert", "a.json", "--out", "a.csv").stderr == ""
    assert "no place for the vertex names" in kcolor("convert", "a.csv", "--out", "a.txt").stderr
    assert (tmp_path / "a.txt").read_text() == "0 1 2 3 3 3\n"
    assert "would lose" in kcolor("convert", "a.json", "--out", "a.json", "--to", "genome", status=2).stderr
    assert load(tmp_path / "a.json").vertex_names == tuple("abcd")


@pytest.mark.slow
def test_verify_checks_the_colourings_of_a_folder(kcolor, tmp_path):
    (tmp_path / "d/old").mkdir(parents=True)
    assert "has no file ending in .json" in kcolor("verify", "d", status=2).stderr
    for name, text in {"k10.txt": "0 1 2", "k9.CSV": "0", "check.py": "pass", ".hidden.json": "{"}.items():
        (tmp_path / "d" / name).write_text(text)
    done = kcolor("verify", "d")
    assert done.stdout == "d/k9.CSV: n=2 k=1 valid\nd/k10.txt: n=3 k=3 valid\n"
    assert done.stderr == "kcolor: note: d: skipped check.py, old/; name them to check them\n"
    (tmp_path / "d/cut.json").write_text('{"colors": [0, 1')
    assert kcolor("verify", "d", status=2).stdout == done.stdout


@pytest.mark.parametrize("name", ["b.dot", "b.dat"])
def test_a_folder_is_checked_whatever_its_colourings_are_called(kcolor, tmp_path, name):
    save(K4, tmp_path / "a.json")
    (tmp_path / name).write_text("graph { edge [color=r] 0--1 2--3 edge [color=g] 0--2 0--3 1--2 1--3 }")
    assert f"{name}: n=4 k=2 invalid" in kcolor("verify", ".", status=1).stdout


@pytest.mark.parametrize(("last", "status"), [("0 1 2", 0), ("0 1 1 1 1 0", 1), ("0 1", 2)])
@pytest.mark.slow
def test_verify_keeps_its_status_when_nobody_reads_its_output(tmp_path, last, status):
    (tmp_path / "a.txt").write_text("0 1 2")
    (tmp_path / "b.txt").write_text(last)
    reader, writer = os.pipe()
    os.close(reader)
    assert subprocess.run([KCOLOR, "verify", tmp_path], stdout=writer, stderr=writer).returncode == status
    os.close(writer)


@pytest.mark.slow
def test_repair_writes_a_valid_file_as_it_is_and_takes_one_colouring(kcolor, tmp_path):
    save(K4, tmp_path / "a.json")
    done = kcolor("verify", "a.json", "--repair", "b.csv")
    assert done.stdout == "n=4 k=4 valid\nb.csv: n=4 k=4 valid, with no edge recoloured\n"
    assert load(tmp_path / "b.csv") == K4
    assert "takes one FILE" in kcolor("verify", ".", "--repair", "c.csv", status=2).stderr


@pytest.mark.slow
def test_repair_lists_its_changes_in_the_files_names(kcolor, tmp_path):
    record = best_known(9)
    names = {"vertex_names": tuple("abcdefghi"), "color_names": tuple(f"c{color}" for color in range(record.k))}
    spoilt = (replace(record, colors=(color, *record.colors[1:]), **names) for color in range(record.k))
    given = next(coloring for coloring in spoilt if not verify(coloring))
    save(given, tmp_path / "a.csv")
    lines = kcolor("verify", "a.csv", "--repair", "a.csv", status=1).stdout.splitlines()
    old, new = by_name(given), by_name(load(tmp_path / "a.csv"))
    [edge] = [edge for edge in old if old[edge] != new[edge]]
    assert lines[-2:] == [
        "a.csv: n=9 k=14 valid, with 1 edge recoloured",
        f"  edge ({', '.join(sorted(edge))}): {old[edge]} -> {new[edge]}",
    ]
    assert verify(load(tmp_path / "a.csv")) and load(tmp_path / "a.kept-1.csv") == given


@pytest.mark.slow
def test_repair_names_the_classes_that_it_gives_up(kcolor, tmp_path):
    (tmp_path / "a.txt").write_text("0 1 2 3 4 5")
    assert "  2 classes given up: " in kcolor("verify", "a.txt", "--repair", "b.json", status=1).stdout
    assert verify(load(tmp_path / "b.json")).k == 4


@pytest.mark.slow
def test_verify_checks_the_proof_logs_of_a_folder(kcolor, tmp_path):
    name, content = next(iter(log_files([8]).items()))
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(content)
    (tmp_path / name).with_name("unpacked.jsonl").write_bytes(gzip.decompress(content))
    (tmp_path / name).with_name("backup.tar.gz").write_bytes(gzip.compress(b"no log"))
    done = kcolor("verify", (tmp_path / name).parent)
    assert done.stdout.count("n=8 k=12 refuted") == 2 and "skipped backup.tar.gz" in done.stderr


@pytest.mark.slow
def test_verify_names_the_faults_of_the_arboricity(kcolor, tmp_path):
    save(replace(K4, vertex_names=tuple("abcd")).for_index("arboricity"), tmp_path / "a.graphml")
    lines = kcolor("verify", "a.graphml", status=1).stdout.splitlines()
    assert lines[:3] + lines[-1:] == [
        "n=4 k=4 invalid for index=arboricity: 1 class holds a cycle, 3 pairs make no cycle",
        "  class 3 holds a cycle, on {b, c, d}",
        "  classes 0 and 1 make no cycle",
        "  it is valid for the connected index; --index connected checks that",
    ]
