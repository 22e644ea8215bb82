"""Hosts by name and from files, and colourings of them in every format."""

import json
import re
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcolor import Coloring, InputError, Problem, load, save, verify
from kcolor.io import to_json
from kcolor.io.hosts import as_host, host_key
from kcolor.io.overwrite import keep_if_better
from kcolor.model.checks import Note
from kcolor.model.indices import INDICES
from kcolor.model.problem import Host

pytestmark = pytest.mark.filterwarnings("ignore::kcolor.model.checks.Note")
PETERSEN = nx.petersen_graph()
PATH = Coloring(4, (0, 1, 1), problem=Problem(host=Host(4, ((0, 1), (1, 2), (2, 3)))))


@pytest.mark.parametrize(
    ("name", "graph"),
    [
        ("K7", nx.complete_graph(7)),
        ("K5,5", nx.complete_bipartite_graph(5, 5)),
        ("k_{1, 2, 3}", nx.complete_multipartite_graph(1, 2, 3)),
        ("Q6", nx.hypercube_graph(6)),
        ("C3", nx.cycle_graph(3)),
        ("c64", nx.cycle_graph(64)),
        ("grid4x5", nx.grid_2d_graph(4, 5)),
        ("Grid 3×1", nx.path_graph(3)),
        ("Petersen", PETERSEN),
    ],
)
def test_a_family_is_the_graph_that_networkx_builds(name, graph):
    assert as_host(name) == as_host(graph) == as_host(as_host(name).name)


@pytest.mark.parametrize("n", [2, 5, 13, 62, 63, 64])
def test_a_hosts_key_is_its_graph6(n):
    graph = nx.gnp_random_graph(n, 0.7, seed=n + 2)
    graph.add_edge(0, 1)
    key = host_key(as_host(graph))
    assert key == "graph6:" + nx.to_graph6_bytes(graph, header=False).decode().strip() and as_host(key) == as_host(
        graph
    )


@pytest.mark.parametrize(
    "write",
    [
        nx.write_graph6,
        nx.write_sparse6,
        nx.write_graphml,
        nx.write_edgelist,
        lambda graph, path: nx.write_edgelist(graph, path, data=False, delimiter=";"),
        lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path),
        lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))),
        lambda graph, path: path.write_text(str(list(graph.edges))),
        lambda graph, path: path.write_text(
            "My graph\n" + "".join(f"{u} {v} 0.5\r\n" for u, v in graph.edges), "utf-16"
        ),
    ],
)
def test_a_host_is_read_from_what_networkx_and_people_write(write, tmp_path):
    write(PETERSEN, tmp_path / "graph")
    assert as_host(tmp_path / "graph") == as_host("petersen") and as_host(tmp_path / "graph").name == "graph"


@pytest.mark.parametrize(
    ("host", "message"),
    [
        ("Q7", "at most 64 vertices"),
        ("K999999999,1", "at most 64 vertices"),
        ("C2", "at least 3"),
        ("K1", "no edge"),
        ("K0,4", "no edge"),
        ("peterson", "no such file, and no such family"),
        ("x" * 5000, "host"),
        ("graph6:", "neither graph6"),
        (nx.empty_graph(3), "no edge"),
        (nx.path_graph(65), "from 2 to 64"),
        (nx.DiGraph([(0, 1)]), "directed"),
        (nx.MultiGraph([(0, 1), (0, 1)]), "more than once"),
        (nx.Graph([(0, 1), (1, 1)]), "loop"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_host_is_refused(host, message):
    with pytest.raises(InputError, match=message):
        as_host(host)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1\n1 1\n", "line 2: vertex 1 has a loop"),
        ("0 1\n1 2\n0 1\n", "line 3: the edge (0, 1) is also at line 1"),
        ("0 1\n2\n", "line 2: the row has 1 cell"),
        ("4 3\n0 1\n1 2\n2 3\n", "may count the vertices and edges"),
        ("Bw\nBw\n", "takes one host"),
        ("IheA@GUA", "cut short"),
        ("&AO", "directed"),
        (":A_", "loop|more than once"),
        ("D??", "no edge"),
        ("~?@@" + "?" * 347, "at most 64"),
        ("source,target\n", "no edge"),
        ("\n".join(nx.generate_graphml(nx.DiGraph([(0, 1)]))), "directed"),
        ("\n".join(nx.generate_graphml(nx.MultiGraph([(0, 1), (0, 1)]))), "multiple"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "declares entities"),
        (json.dumps(nx.node_link_data(nx.DiGraph([(0, 1)]))), "directed"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_host_file_is_refused(text, message, tmp_path):
    (tmp_path / "graph").write_text(text)
    with pytest.raises(InputError, match=message if "|" in message else re.escape(message)):
        as_host(tmp_path / "graph")


@st.composite
def colorings_of_hosts(draw):
    n = draw(st.integers(3, 8))
    graph = nx.gnm_random_graph(n, draw(st.integers(2, n * (n - 1) // 2)), seed=draw(st.integers(0, 99)))
    graph.remove_nodes_from(list(nx.isolates(graph)))
    problem = Problem(draw(st.sampled_from(INDICES)), as_host(nx.convert_node_labels_to_integers(graph)))
    labels = draw(st.lists(st.integers(0, 5), min_size=len(graph.edges), max_size=len(graph.edges)))
    return Coloring.from_labels(len(graph), labels, problem=problem)


@pytest.mark.parametrize("format", ["json", "node-link", "graphml", "edges", "matrix"])
@given(coloring=colorings_of_hosts())
@pytest.mark.slow
def test_a_colouring_of_any_problem_is_read_back(format, coloring, tmp_path_factory):
    path, problem = tmp_path_factory.getbasetemp() / f"back-{format}", coloring.problem
    save(coloring, path, format=format)
    assert load(path, index=problem.index, host="own") == coloring == load(path, index=problem.index, host=problem.host)
    assert Coloring.from_networkx(coloring.to_networkx(), index=problem.index, host="own") == coloring
    if format not in ("edges", "matrix"):
        assert load(path) == coloring
    elif problem.host:
        with pytest.raises(InputError, match="give --host own"):
            load(path)


def test_only_another_problem_has_format_2():
    k3 = Coloring(3, (0, 1, 2))
    assert to_json(k3) == '{"format": 1, "n": 3, "k": 3, "colors": [0, 1, 2]}\n'
    assert json.loads(to_json(k3.for_index("achromatic"))).items() >= {"format": 2, "index": "achromatic"}.items()
    assert json.loads(to_json(PATH))["edges"] == [[0, 1], [1, 2], [2, 3]]


def test_the_first_files_of_format_2_open():
    """Never make these anew."""
    folder = Path(__file__).parents[1] / "pipeline" / "format2"
    sister, host = load(folder / "achromatic.json"), load(folder / "petersen.json")
    assert verify(sister) and (sister.n, sister.k, sister.problem) == (9, 18, Problem("achromatic"))
    assert verify(host) and (host.k, host.problem) == (6, Problem(host=as_host("petersen")))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 3}, "upgrade kcolor"),
        ({"index": None}, '"index" must be one of'),
        ({"edges": [[0, 1], [1, 2]]}, "lists 2 edges"),
        ({"edges": [[0, 1], [1, 0], [2, 3]]}, "more than once"),
        ({"edges": [[0, 1], [1, 2], [2, 4]]}, "outside the vertices"),
        ({"edges": [[0, 1], [1, 2], "23"]}, "pairs of whole numbers"),
        ({"n": None}, "n is missing"),
        ({"k": 3}, "declares k = 3"),
    ],
)
def test_a_bad_certificate_of_format_2_is_refused(change, message, tmp_path):
    (tmp_path / "f.json").write_text(json.dumps(json.loads(to_json(PATH)) | change))
    with pytest.raises(InputError, match=message):
        load(tmp_path / "f.json")


@pytest.mark.parametrize(
    ("text", "host"),
    [
        (
            '{"format": 2, "n": 4, "index": "connected", "edges": [[3.0, "2"], [0, 1], [2, 1]], "colors": [1, 0, 1]}',
            None,
        ),
        ("0 1 1", "grid1x4"),
        ("1 2 5\n2 3 7\n3 4 7\n", "grid1x4"),
        ("a,b,c\n0,1,0\n1,2,1\n2,3,1\n", "own"),
        ("0 1 0 0\n1 0 2 0\n0 2 0 2\n0 0 2 0\n", "own"),
        ("-,0,-,-\n0,-,1,-\n-,1,-,1\n-,-,1,-\n", "own"),
    ],
)
def test_other_ways_to_write_a_colouring_of_a_path(text, host, tmp_path):
    (tmp_path / "f").write_text(text)
    assert load(tmp_path / "f", host=host) == PATH


def test_zeros_that_are_taken_for_no_edge_are_noted(tmp_path):
    (tmp_path / "f").write_text("0 1 0 0\n1 0 2 0\n0 2 0 2\n0 0 2 0\n")
    with pytest.warns(Note, match="0 as no edge"):
        load(tmp_path / "f", host="own")


@pytest.mark.parametrize(
    ("host", "message"),
    [
        ("C4", r"\(0, 3\) is an edge of C4, but has no colour"),
        ("K1,3", "of K1,3"),
        ("K4", "is missing"),
        ("C3", "is missing"),
        ("K1,2", "has 4 vertices"),
    ],
)
def test_a_file_must_colour_the_host_that_is_named(host, message, tmp_path):
    save(PATH, tmp_path / "f.csv")
    with pytest.raises(InputError, match=message):
        load(tmp_path / "f.csv", host=host)


def test_a_genome_cannot_hold_a_host(tmp_path):
    with pytest.raises(InputError, match="lists no edges"):
        save(PATH, tmp_path / "f.txt")


def test_a_colouring_for_another_problem_is_never_lost(tmp_path):
    ours = Coloring(4, (0, 1, 2, 3, 3, 3))
    for old in PATH, Coloring(4, (0, 1, 2, 2, 1, 0), problem=Problem("achromatic")):
        save(old, tmp_path / "f.json")
        assert load(keep_if_better(tmp_path / "f.json", ours)) == old
