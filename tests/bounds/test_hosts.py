"""The exact search within `known_bounds`, `bounds`, `records` and `prove`, and families of hosts."""

import csv
import io
import os
import signal
import subprocess
import sys
from functools import partial

import networkx as nx
import pytest

from kcolor import Budget, InputError, Problem, best_known, known_bounds, load, verify
from kcolor.api import known
from kcolor.api.upper import upper_bound
from kcolor.io.hosts import as_host, problem_at
from kcolor.pipeline.cli.main import run_command
from kcolor.pipeline.report.bounds import HostRow, family_sheet, host_row
from kcolor.pipeline.report.table import as_latex, as_markdown, as_terminal
from kcolor.pipeline.run.pool import map_in_order
from kcolor.proofs.prove import prove_unlogged
from tests.conftest import KCOLOR, imported_by

pytestmark = pytest.mark.filterwarnings("ignore::kcolor.model.checks.Note")


def connected_graph6(n):
    graphs = (graph for graph in nx.graph_atlas_g() if len(graph) == n and nx.is_connected(graph))
    return "".join(nx.to_graph6_bytes(graph, header=False).decode() for graph in graphs)


def test_the_four_cycle_is_settled_and_marked():
    found = known_bounds(host="K2,2", index="achromatic")
    assert (found.lower.value, found.upper.value, found.upper.source) == (2, 2, "exact search, no log")
    assert not found.upper.published
    assert best_known(host="K2,2", index="achromatic").provenance["command"].startswith("kcolor prove host=K2,2 ")


def test_a_search_stops_at_the_counting_bound_alone():
    """So it neither waits for the exact search, nor depends on whether that has run."""
    assert (
        known_bounds(host="K5,5").upper.value == 9 and upper_bound(*problem_at(None, "connected", "K5,5")).value == 12
    )
    assert not {"numba", "kcolor.proofs.exact.backtracking"} & imported_by("import kcolor; kcolor.known_bounds(9)")


def test_equal_graphs_keep_their_own_names():
    for names in "abc", "xyz":
        assert best_known(host=nx.path_graph(names)).vertex_names == tuple(names)


@pytest.mark.slow
@pytest.mark.parametrize("steps", [3000, 30_000])
def test_a_solver_helps_where_the_exact_search_is_undecided(steps, monkeypatch):
    monkeypatch.setattr(known, "_EXACT_STEPS", steps)
    monkeypatch.setattr(known, "_SOLVER_STEPS", 200_000)
    graph = nx.relabel_nodes(nx.complete_bipartite_graph(6, 6), lambda v: f"{steps}-{v}")  # past the cache
    found = known_bounds(host=graph)
    assert found.lower.value == 12 < found.upper.value <= upper_bound(*problem_at(None, "connected", graph)).value


def test_prove_answers_for_any_index():
    def outcome(k, **budget):
        return prove_unlogged(*problem_at(None, "achromatic", "K3,3"), k, budget=Budget(**budget))

    assert verify(outcome(5).coloring).k == 5 and outcome(6).outcome == "refuted"
    assert outcome(5, steps=1).outcome == "undecided"
    with pytest.raises(InputError, match="at most 128 edges, but K_17 has 136"):
        prove_unlogged(17, Problem("achromatic"), 55, budget=Budget())


@pytest.mark.slow
def test_prove_takes_a_host(kcolor, tmp_path):
    said = kcolor("prove", "host=K5,5", "k=10", "index=connected").stdout
    assert "k=10 refuted: its connected index <= 9" in said and "no log; not peer-reviewed" in said
    assert "found and verified" in kcolor("prove", "n=5", "k=7", "index=achromatic", "out=k.json").stdout
    assert verify(load(tmp_path / "k.json"), index="achromatic").k == 7
    assert "writes no log" in kcolor("prove", "host=C4", "k=3", "proof=log.gz", status=2).stderr


@pytest.mark.slow
def test_a_range_gives_a_row_for_each_graph_in_order(capsys):
    assert run_command(["bounds", "--host", "K1..3,1..3", "--index", "achromatic", "--csv"]) == 0
    rows = list(csv.DictReader(io.StringIO(capsys.readouterr().out)))
    assert list(rows[0])[-2:] == ["host", "edges"] and rows[0]["host"] == "K1,1"
    assert [(row["host"], row["edges"], row["lower"], row["upper"]) for row in rows[-2:]] == [
        ("K3,2", "6", "4", "4"),
        ("K3,3", "9", "5", "5"),
    ]


@pytest.mark.slow
def test_standard_input_gives_the_sum_that_another_program_found():
    command = [KCOLOR, "bounds", "--host", "-", "--csv"]
    done = subprocess.run(command, input=connected_graph6(6), capture_output=True, text=True, check=True)
    rows = list(csv.DictReader(io.StringIO(done.stdout)))
    assert [row["host"] for row in rows] == [f"graph6:{line}" for line in connected_graph6(6).split()]
    assert sum(int(row["lower"]) for row in rows) == sum(int(row["upper"]) for row in rows) == 534


@pytest.mark.slow
def test_a_bad_line_is_named_after_the_rows_before_it(tmp_path, capsys):
    (tmp_path / "f.g6").write_text(connected_graph6(5) + "D~\n" + connected_graph6(4))
    with pytest.raises(InputError, match="line 22"):
        run_command(["bounds", "--host", str(tmp_path / "f.g6"), "--markdown"])
    assert capsys.readouterr().out.count("| graph6:") == 21


@pytest.mark.slow
def test_records_writes_a_certificate_for_each_graph(tmp_path):
    (tmp_path / "f.g6").write_text(connected_graph6(5))
    for _ in range(2):
        assert run_command(["records", "--host", str(tmp_path / "f.g6"), "--out", str(tmp_path / "out")]) == 0
    files = sorted(tmp_path.glob("out/*.json"))
    assert [load(file).problem for file in files] == [
        Problem(host=as_host(f"graph6:{line}")) for line in connected_graph6(5).split()
    ]
    subprocess.run([sys.executable, tmp_path / "out/check.py", *files], check=True, capture_output=True)


@pytest.mark.slow
def test_the_hosts_are_read_only_as_the_rows_are_taken():
    hosts = iter([as_host("C5")] * 5000)
    rows = map_in_order(partial(host_row, index="connected"), hosts, 2)
    assert next(rows).bounds.lower.value == 3
    rows.close()
    assert len(list(hosts)) >= 3999


@pytest.mark.slow
def test_ctrl_c_ends_a_family_and_its_workers():
    command = [KCOLOR, "bounds", "--host", "K2..30,2..30", "--csv"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as process:
        assert process.stdout.readline().startswith("n,lower")
        os.killpg(process.pid, signal.SIGINT)
        assert "Traceback" not in process.communicate()[1]  # the pipes close only when the workers have ended too
    assert process.returncode == 130


def test_a_graphs_name_stays_text_in_every_format():
    def sheet():
        return family_sheet([HostRow(r"graph6:E\|_^`{~", known_bounds(4), best_known(4))] * 50, "connected")

    assert "".join(as_terminal(sheet())).count(r"graph6:E\|_^`{~") == 50
    markdown = "".join(as_markdown(sheet()))
    assert markdown.count(r"| graph6:E\\\|\_^\`{\~ |") == 50 and markdown.count("| host |") == 1
    assert "".join(as_latex(sheet())).count(r"graph6:E$\backslash$$|$\_\^{}\`{}$\{$\~{} &") == 50


@pytest.mark.parametrize(("more", "cause"), [(["--n", "4"], "leave --n out"), (["--figure", "f.png"], "no family")])
def test_what_goes_by_n_takes_no_family(more, cause):
    with pytest.raises(InputError, match=cause):
        run_command(["bounds", "--host", "C3..5", *more])
