"""One value of `--host` as many hosts."""

import csv
import io
import tracemalloc
from itertools import islice

import networkx as nx
import pytest

from kcolor import InputError
from kcolor.io.families import Edgeless, count_hosts, hosts_in
from kcolor.io.hosts import as_host
from kcolor.model.checks import Note

pytestmark = pytest.mark.filterwarnings("ignore::kcolor.model.checks.Note")


@pytest.mark.parametrize(
    ("value", "names"),
    [
        ("K2..3,3..4", "K2,3 K2,4 K3,3 K3,4"),
        ("k_{2, 2..3}", "K2,2 K2,3"),
        ("C3..5", "C3 C4 C5"),
        ("grid2x2..3", "grid2x2 grid2x3"),
        ("petersen", "petersen"),
    ],
)
def test_a_range_gives_its_graphs_in_order(value, names):
    assert [(host.name, host) for host in hosts_in(value)] == [(name, as_host(name)) for name in names.split()]


@pytest.mark.parametrize(
    ("value", "cause"),
    [("K2..40,2..40", "at most 64"), ("C5..3", "is empty"), ("C2..4", "at least 3"), ("absent", "no such file")],
)
def test_a_bad_range_is_refused_before_its_first_graph(value, cause):
    with pytest.raises(InputError, match=cause):
        next(hosts_in(value))


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_gives_a_graph_for_each_line(encoding, line_end, tmp_path):
    graphs = nx.graph_atlas_g()[15:45]
    writers = nx.to_graph6_bytes, nx.to_sparse6_bytes
    text = "".join(writers[number % 2](graph).decode() for number, graph in enumerate(graphs))
    (tmp_path / "f").write_text(text + "\n", encoding, newline=line_end)
    with pytest.warns(Note) as notes:
        hosts = list(hosts_in(str(tmp_path / "f")))
    assert hosts.pop(4).n == 5 and not graphs[4].edges
    assert hosts == [as_host(graph) for graph in graphs if graph.edges] == [as_host(host.name) for host in hosts]
    assert [str(note.message).partition(": ")[2] for note in notes] == [
        "read as graph6, 30 graphs with up to 5 vertices and 6 edges",
    ]
    assert count_hosts(str(tmp_path / "f")) == 30


@pytest.mark.parametrize("bad", ["Dh", "not a graph", "&AO", ":A_", "é"])
@pytest.mark.parametrize("before", [1, 30])
def test_a_bad_line_is_named_by_its_number(bad, before, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(("Dhc\n" * before + f"\n{bad}\n").encode())))
    hosts = hosts_in("-")
    assert list(islice(hosts, before)) == [as_host("C5")] * before
    with pytest.raises(InputError, match=f"host -: line {before + 2}: "):
        next(hosts)


@pytest.mark.parametrize("text", ["Dhc\n", "graph {0--1--2--3--4--0}", "Edges\n0 1\n1 2\n2 3\n3 4\n4 0"])
def test_a_file_of_one_graph_keeps_its_name(text, tmp_path):
    (tmp_path / "ring").write_text(text)
    [host] = hosts_in(str(tmp_path / "ring"))
    assert (host, host.name, count_hosts(str(tmp_path / "ring"))) == (as_host("C5"), "ring", 1)


def test_a_long_file_is_not_held_in_memory(tmp_path):
    (tmp_path / "f").write_text("Dhc\n" * 1_000_000)
    as_host("graph6:Dhc")  # networkx loads
    tracemalloc.start()
    assert sum(1 for _ in islice(hosts_in(str(tmp_path / "f")), 500)) == 500
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1_000_000


@pytest.mark.parametrize("value", ["K2..3,3", "-"])
def test_one_host_is_no_family(value):
    with pytest.raises(InputError, match="takes one host; `kcolor bounds` and `kcolor records` take a family"):
        as_host(value)


def test_a_graph_without_an_edge_keeps_its_place_in_a_range():
    assert list(hosts_in("K1..2")) == [Edgeless(1, "K1"), as_host("K2")]


@pytest.mark.slow
def test_each_line_has_a_row_under_its_own_name(kcolor, tmp_path):
    (tmp_path / "f.g6").write_text("C?\nBw\n")
    rows = csv.DictReader(kcolor("bounds", "--host", "f.g6", "--csv").stdout.splitlines())
    assert [(row["host"], row["n"], row["edges"], row["lower"], row["upper"]) for row in rows] == [
        ("graph6:C?", "4", "0", "0", "0"),
        ("graph6:Bw", "3", "3", "3", "3"),
    ]
    assert "wrote 1 certificate" in kcolor("records", "--host", "f.g6", "--out", "out").stdout
    assert [path.name for path in (tmp_path / "out").glob("*.json")] == ["00002.json"]
