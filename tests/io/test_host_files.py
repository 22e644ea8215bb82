"""A host's file gives the graph that it holds, or a refusal with the true cause."""

import json
import random
import re
import warnings
from contextlib import suppress

import networkx as nx
import pytest

from kcolor import Coloring, InputError, load, save
from kcolor.io.hosts import as_host
from kcolor.io.names import numerals
from kcolor.model.checks import Note
from tests.io.graph_writers import WITH_NAMES, WITHOUT_NAMES
from tests.io.samples import K4, by_name

pytestmark = pytest.mark.filterwarnings("ignore::kcolor.model.checks.Note")

NAMES = ["i", "j", "u", "v", "e", "c", "p", "0", "1", "7", "Zoë", "图", "New York", "O'Neil", "a&b", "<b>x", "graph",
         "node", "edge", "Dhc", "C++", "v1", "v2", "1.5", "x/y", "f(x)"]  # fmt: skip
TRIANGLE = "1-2 1-3 2-3"
RING = "abcdefghijkl"


def random_graph(seed):
    """No vertex is without an edge, which an edge list could not tell."""
    rng = random.Random(seed)
    graph = nx.gnp_random_graph(rng.randint(4, 12), rng.random(), seed=seed)
    graph.add_edges_from([(0, 1), (1, 2)])
    graph.remove_nodes_from(list(nx.isolates(graph)))
    return nx.relabel_nodes(graph, dict(zip(graph, rng.sample(NAMES, len(graph)), strict=True)))


def named_edges(host):
    names = host.vertex_names or numerals(host.n)
    return {frozenset((names[u], names[v])) for u, v in host.edges}


def read(folder, text):
    (folder / "graph").write_text(text.replace(" / ", "\n"))
    return as_host(folder / "graph")


@pytest.mark.parametrize("format", WITH_NAMES)
def test_random_graphs_keep_their_edges_and_names(format, tmp_path):
    for graph in map(random_graph, range(6 if format == "DOT" else 20)):  # pydot is slow
        WITH_NAMES[format](graph, tmp_path / "graph")
        said = f"graph: read as {format}, {len(graph)} vertices and {len(graph.edges)} edges"
        with pytest.warns(Note, match=said) as notes:
            host = as_host(tmp_path / "graph")
        assert named_edges(host) == set(map(frozenset, graph.edges))
        assert [note.category for note in notes].count(Note) == 1


@pytest.mark.parametrize("format", WITHOUT_NAMES)
def test_random_graphs_keep_their_edges(format, tmp_path):
    for graph in map(random_graph, range(20)):
        graph.add_node("alone")
        WITHOUT_NAMES[format](graph, tmp_path / "graph")
        with pytest.warns(Note, match=f"read as {format},"):
            assert as_host(tmp_path / "graph") == as_host(nx.convert_node_labels_to_integers(graph))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        (
            " / ".join(f"{RING[i - 1]} {RING[i]}" for i in range(12)),
            " ".join(f"{RING[i - 1]}-{RING[i]}" for i in range(12)),
        ),
        ("u v / v w / w u", "u-v v-w u-w"),
        ("Small graph / a b / b c", "a-b b-c"),
        ("u v / a b / b c", "a-b b-c"),
        ("v1 v2 / v3 v4 / v4 v5", "v1-v2 v3-v4 v4-v5"),
        ("hub,1 / hub,2 / 1,2", "hub-1 hub-2 1-2"),
        ("hub,1 / 1,2", "hub-1 1-2"),
        ("source,target / 1,2 / 2,3 / 3,1 / Total,3", TRIANGLE),
        ("source,target / 1,2 / 2,3 / source,target / 3,1", TRIANGLE),
        ("0,1 / a,b / b,c / c,a", "a-b b-c a-c"),
        (",0,1 / 0,1,2 / 1,2,3 / 2,3,1", TRIANGLE),
        ("Vertex A,Vertex B / a,b / b,c", "a-b b-c"),
        ("Person,Friend,Years / a,b,3 / b,c,4", "a-b b-c"),
        ("My graph / second try / 1 2 / 2 3 / 3 1", TRIANGLE),
        ("1 2 / 2 1 / 2 3 / 3 2 / 1 3", TRIANGLE),
        ("3 / 1 2 / 2 3 / 3 1", TRIANGLE),
        ("3 3 / 1 2 0.5 / 2 3 1 / 3 1 7", TRIANGLE),
        ("# Nodes: 3 Edges: 3 / # FromNodeId\tToNodeId / 1\t2 / 2\t3 / 3\t1", TRIANGLE),
        ("% sym unweighted / % 3 3 3 / 1 2 / 2 3 / 3 1", TRIANGLE),
        ("e 1 2 / e 2 3 / e 3 1", TRIANGLE),
        ("{{1, 2}, {2, 3}, {3, 1}}", TRIANGLE),
        ("[[1, 2], [2, 3], [3, 1]]", TRIANGLE),
        ("1 2", "1-2"),
        ("1: 3 4 / 2: 3 4 / 3: 1 2 / 4: 1 2", "1-3 1-4 2-3 2-4"),
        ("Graph 1, order 3. /   0 : 1 2; /   1 : 0; /   2 : 0;", "0-1 0-2"),
        ("Graph: a triangle / 1: [2, 3] / 2: [3] / 3: []", TRIANGLE),
        ("chr1:5 chr1:9 / chr1:9 chr2:7", "chr1:5-chr1:9 chr1:9-chr2:7"),
        ("011 / 100 / 100", "0-1 0-2"),
        ("3 / 0 1 1 / 0 0 1 / 0 0 0", "0-1 0-2 1-2"),
        ("[[0, 1, 1], [1, 0, 0], [1, 0, 0]]", "0-1 0-2"),
        ("My graph / a,b,c / ,1,1 / 1,, / 1,,", "a-b a-c"),
        ("graph ring {1 -- 2;2 -- 3;3 -- 1;}", TRIANGLE),
        ('/* a */ strict graph "x y" { node [shape=box]; 1:n -- 2 -- 3; 1 -- 2; subgraph s { 3 -- "1" } }', TRIANGLE),
        ("graph { 1 -- {2 -- 3} -- 4; 5 -- {6 7} }", TRIANGLE + " 2-4 3-4 5-6 5-7"),
        ("digraph { a -> b; b -> a }", "a-b"),
        ("graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] edge [ source 2 target 1 ] ]", "1-2"),
        ("graph / [ / node / [ / id 1 / ] / node / [ / id 2 / ] / edge / [ / source 1 / target 2 / ] / ]", "1-2"),
        ("*Vertices 4 2 / *Matrix / 1 1 / 0 1", "1-3 1-4 2-4"),
        ("*Vertices 3 / *Edgeslist / 1 2 3 / 2 3", TRIANGLE),
        ('*Network x / *Vertices 3 / 1 "a" / 2 "a" / 3 "b" / *Matrix / 0 1 1 / 1 0 1 / 1 1 0', TRIANGLE),
        ("%MatrixMarket matrix coordinate pattern symmetric / 3 3 3 / 2 1 / 3 1 / 3 2", TRIANGLE),
        ('{"nodes": [{"id": "1"}, {"id": "01"}, {"id": 2}], "links": [["1", 2], ["01", "2"]]}', "1-2 01-2"),
        ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}', "0-1"),
        ('<graphml><graph><node id="1"/><node id="01"/><edge source="1" target="01"/></graph></graphml>', "1-01"),
    ],
    ids=lambda value: value[:30],
)
def test_what_people_and_programs_write(text, edges, tmp_path):
    assert named_edges(read(tmp_path, text)) == {frozenset(edge.split("-")) for edge in edges.split()}


def test_tuples_in_json_are_named_as_in_graphml(tmp_path):
    grid = nx.grid_2d_graph(2, 3)
    host = read(tmp_path, json.dumps(nx.node_link_data(grid)))
    assert (host, host.vertex_names) == (as_host("grid2x3"), as_host(grid).vertex_names)


def test_a_declared_vertex_needs_no_edge(tmp_path):
    assert [read(tmp_path, text).n for text in ("5 / 1 2 / 2 3", "p edge 5 1 / e 1 2")] == [5, 5]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{1 <-> 2, 2 <-> 3}", "is no name of a vertex. A host's file must be graph6, sparse6"),
        ("{0: [1, 2], 1: [2]}", "is no name of a vertex"),
        ("a -> b / b -> c / c -> a", 'line 1: "->" is no name'),
        ("1 - 2 / 2 - 3", 'line 1: "-" is no name'),
        ("Dhc ring", "none of the formats"),
        ("Dhc,ring / Cx,paw", "none of the formats"),
        ("hello", "A host's file must be"),
        ("0 1  1 2  2 0", "none of the formats"),
        ("1-2, 2-3, 3-1", "none of the formats"),
        ("0 1 3 / 1 0 2 / 2 1 3 / 3 0 2", "may list each vertex's neighbours"),
        ("AB BC CA", "none of the formats"),
        ("a to b / b to c", "to may be a vertex or join the ends"),
        ('1,"2,3" / 2,"1,3"', "may list a vertex's neighbours"),
        ("0 1\n" * 9000, "more than 8192 rows"),
        ("0,a,b / 1,b,c", "may number the rows"),
        ("6 4 / 1 2 / 2 3 / 3 4 / 4 5", "line 1 may count the vertices and edges"),
        ("Graph 1 / 1 2 / 2 3", "may be a title or an edge"),
        ("1,2 / 2,3 / 3,1 / Total,4", "line 4: Total may be a vertex or begin totals"),
        ("1,2 / 2,3 / 3,1 / Summe,3", "line 4: Summe may be a vertex"),
        ("% bip unweighted / 1 2 / 2 3 / 3 1", "line 1: each side of a bipartite"),
        ("% asym unweighted / 1 2 / 2 3", "line 2: the graph is directed"),
        (",3 / 1,2 / 2,3", "line 1: a vertex is missing"),
        ("2 / 1 2 / 2 3", "line 1 declares 2 vertices, but the edges have 3"),
        ("p tw 5 5 / 1 2 / 2 3 / 3 4", "declares 5 edges, but the file lists 3; the file may be cut short"),
        ("p edge 99 1 / e 1 2", "at most 64"),
        ("p cnf 3 1 / 1 2 0", "is no graph's"),
        ("1: 2 3 / 2 3 / 3: 1", "line 2: the other lines"),
        ("0 1 0 / 0 0 1 / 1 0 0", "the graph is directed"),
        ("0 2 1 / 2 0 1 / 1 1 0", "line 1: the entry 2 may be a weight"),
        ("0 1 1 1 / 1 0 1 1 / 1 1 0 1", "not square"),
        ("1 1 0 / 1 0 1 / 0 1 0", "vertex 0 has a loop"),
        (",a,b,c / a,0,1,1 / c,1,0,0 / b,1,0,0", "in the same order"),
        ("digraph { a -> b }", "directed"),
        ("graph { a -- b; b -- c", "not valid DOT; the file may be cut short"),
        ("graph { a -- b } graph { c -- d }", "holds 2 graphs"),
        ("graph " + "{" * 30 + "a -- b" + "}" * 30, "too deeply nested"),
        ("graph {" + "a -- b;" * 5000 + "}", "too large for DOT"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "not valid GML"),
        ("graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]", "directed"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><gexf/>', "declares entities"),
        ("*Vertices 2 / *Edges / 1 3", "line 3: vertex 3 is not among the 2"),
        ("*Vertices 2 / *Arcs / 1 2", "directed"),
        ("%%MatrixMarket matrix coordinate pattern general / 3 3 3 / 2 1", "not valid Matrix Market"),
        ("%%MatrixMarket matrix coordinate pattern general / 3 4 1 / 2 1", "3 rows and 4 columns"),
        ("%%MatrixMarket matrix array real general / 99999 99999 / 1", "at most 64"),
        ('{"nodes": [{"id": 0}], "links": [{"source": 0, "target": 1}]}', "vertex 1 is not among the file's nodes"),
        ("0 1\n" * 600_000, "larger than the limit of 2 MB"),
    ],
    ids=lambda value: value[:30],
)
def test_anything_else_is_refused_with_its_cause(text, cause, tmp_path):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(tmp_path, text)


def test_gexf_as_gephi_writes_it(tmp_path):
    text = "\n".join(nx.generate_gexf(nx.cycle_graph(4))).replace("1.2draft", "1.3")
    assert read(tmp_path, text) == as_host("C4")


def test_an_edge_of_gexf_needs_its_nodes(tmp_path):
    text = "\n".join(nx.generate_gexf(nx.path_graph(3))).replace('<node id="2" label="2" />', "")
    with pytest.raises(InputError, match="vertex 2 is not among"):
        read(tmp_path, text)


@pytest.mark.parametrize("format", [name for name in WITH_NAMES | WITHOUT_NAMES if "sheet" not in name])
@pytest.mark.slow
def test_a_damaged_file_is_a_host_or_a_refusal(format, tmp_path):
    rng = random.Random(1)
    (WITH_NAMES | WITHOUT_NAMES)[format](random_graph(1), tmp_path / "whole")
    text = (tmp_path / "whole").read_text()
    for _ in range(40):
        start = rng.randrange(len(text))
        patch = "".join(rng.choices('019,;: \n"[]{}<>-x#*', k=rng.randint(0, 3)))
        with suppress(InputError):
            assert read(tmp_path, text[:start] + patch + text[start + rng.randint(0, 12) :]).edges


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_gexf, nx.nx_pydot.write_dot])
def test_the_readers_of_hosts_read_colourings_too(write, tmp_path):
    write(K4.to_networkx(), tmp_path / "k4")
    assert load(tmp_path / "k4") == K4


@pytest.mark.parametrize("format", [None, "edges"])
@pytest.mark.parametrize("header", ["Vertex A,Vertex B,Colour", "Person,Friend,Colour"])
def test_a_header_is_no_edge_of_a_colouring(header, format, tmp_path):
    (tmp_path / "f").write_text(f"{header}\na,b,red\nb,c,blue\n")
    assert by_name(load(tmp_path / "f", host="own", format=format)) == {frozenset("ab"): "red", frozenset("bc"): "blue"}


@pytest.mark.parametrize("format", ["json", "node-link", "graphml", "edges", "matrix"])
def test_names_that_differ_in_case_alone_are_noted(format, tmp_path):
    slip = Coloring(3, (0, 1, 1), vertex_names=("ANNA", "Anna", "Bo"), color_names=("Red", "red"))
    save(slip, tmp_path / "f", format=format)
    with pytest.warns(Note, match="ANNA and Anna as two vertices and Red and red as two colours"):
        load(tmp_path / "f")


def test_a_name_or_a_key_needs_no_note():
    with warnings.catch_warnings(action="error", category=Note):
        assert as_host("C3") == as_host("graph6:Bw")


def test_verify_says_once_what_it_read(kcolor, tmp_path):
    (tmp_path / "path.txt").write_text("0 1\n1 2\n2 3\n")
    (tmp_path / "a.txt").write_text("0 1 1")
    said = kcolor("verify", "a.txt", "a.txt", "--host", "path.txt").stderr
    assert said == "kcolor: note: path.txt: read as an edge list, 4 vertices and 3 edges\n"
