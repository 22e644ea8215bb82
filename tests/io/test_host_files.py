"""A host's file gives the graph that it holds, or a refusal with the true cause."""

import json
import random
import re
import warnings
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import networkx as nx
import pytest

from kcolor import Coloring, InputError, load, save
from kcolor.io.hosts import as_host
from kcolor.io.names import numerals
from kcolor.model.checks import Note
from tests.io.graph_writers import COLORING_WRITERS, WITH_NAMES, WITHOUT_NAMES, typed_graph
from tests.io.layouts import random_coloring
from tests.io.samples import by_name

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
        ("u v / a b / b c", "a-b b-c"),
        ("hub,1 / hub,2 / 1,2", "hub-1 hub-2 1-2"),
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
        ("A small graph / x y / y z", "x-y y-z"),
        ("Ann,1 / Bob,1 / Bob,2", "Ann-1 Bob-1 Bob-2"),
        ("1 2 0,5 / 2 3 1,5 / 3 1 2,5", TRIANGLE),
        ("1 2 5 / 2 3 7 / 3 1 7", TRIANGLE),
        ("a;b;0,5 / b;c;1,5", "a-b b-c"),
        ("a,b # first / b,c # second, at last", "a-b b-c"),
        ("[('a', 'b'), ('b', 'c')]", "a-b b-c"),
        ("source,target / source,a / a,target", "source-a a-target"),
        ("source target / 0 a b / 1 b c", "a-b b-c"),
        ('"","V1","V2","V3" / "1",0,1,1 / "2",1,0,0 / "3",1,0,0', "V1-V2 V1-V3"),
        ("graph { a -- <b>; b -- c }", "a-b b-c"),
        (
            "*Network a / *Vertices 2 / *Edges / 1 2 / *Partition b / *Vertices 2 / 1 / 1 / *Vector c / *Vertices 2",
            "1-2",
        ),
        ("%%MatrixMarket matrix array real symmetric / 3 3 / 0 / 1 / 1 / 0 / 1e0 / 0", TRIANGLE),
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
    texts = "5 / 1 2 / 2 3", "p edge 5 1 / e 1 2", "n=5 / 1 2 / 2 3 / 3 4", "# n = 5, m = 1 / 1 2", "n=5 / 1: 2 3"
    assert [read(tmp_path, text).n for text in texts] == [5] * len(texts)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{1 <-> 2, 2 <-> 3}", "is no name of a vertex"),
        ("{0: [1, 2], 1: [2]}", "is no name of a vertex"),
        ("a -> b / b -> c / c -> a", 'line 1: "->" is no name'),
        ("1 - 2 / 2 - 3", 'line 1: "-" is no name'),
        ("Dhc ring", "Dhc stands nowhere else"),
        ("hello", "if this is graph6, its length is wrong"),
        ("0 1  1 2  2 0", "the rows may be"),
        ("404: Not Found", "line 1: Found stands nowhere else"),
        ("Error 404", "line 1: Error stands nowhere else"),
        ("error: not found / status: 404", "may be no list of neighbours"),
        ("<html><body>404</body></html>", "its root is html"),
        ("DL n=5 / format = edgelist1 / data: / 1 2 / 2 3 / 3 4", "DL is not read"),
        ("n=5 / a b / b c", "line 1 declares 5 vertices, but the edges have 3"),
        ("n=5 / 0 1 1 / 1 0 1 / 1 1 0", "line 1 declares 5 vertices, but the matrix has 3 rows"),
        ("a,b / b c / c a", "line 1: the row has 1 cell between spaces"),
        ("hub x y z / x w / w q", "line 2: the row has 2 cells"),
        ("Ann,Bob / Bob,ann", "Ann and ann as two vertices may be a slip"),
        ("0 1\n" * 9000, "more than 8192 rows"),
        ("1,2 / 2,3 / 3,1 / Total,4", "line 4: Total may be a vertex, since the totals do not add up"),
        ("1,2 / 2,3 / 3,1 / Summe,3", "line 4: Summe may be a vertex or begin totals"),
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
        ("0 1 1 1 / 1 0 1 1 / 1 1 0 1", "4 wide, but has 3 rows"),
        ("1 1 0 / 1 0 1 / 0 1 0", "vertex 0 has a loop"),
        (",a,b,c / a,0,1,1 / c,1,0,0 / b,1,0,0", "line 3: the row is labelled c, but its column b"),
        ("digraph { a -> b }", "directed"),
        ("graph { a -- b; b -- c", "not valid DOT; the file may be cut short"),
        ("graph { a -- b } graph { c -- d }", "holds 2 graphs"),
        ("graph " + "{" * 30 + "a -- b" + "}" * 30, "limit of 60,000 words for DOT"),
        ("graph {" + "a -- b;" * 5000 + "}", "limit of 4,096 edges for DOT"),
        ("graph {" + "a [b=c];" * 21_000 + "}", "limit of 60,000 words for DOT"),
        ("graph { subgraph s { b c } a -- subgraph s }", "the keyword subgraph stands where a node is expected"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "not valid GML"),
        ("graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]", "directed"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><gexf/>', "declares entities"),
        ("*Vertices 2 / *Edges / 1 3", "line 3: vertex 3 is not among the 2"),
        ("*Vertices 2 / *Arcs / 1 2", "directed"),
        ("%%MatrixMarket matrix coordinate pattern general / 3 3 3 / 2 1", "needs 3 entries, but the file lists 1"),
        ("%%MatrixMarket matrix array real symmetric / 3 3 / 0 / 1 / 1 / 0", "needs 6 entries, but the file lists 4"),
        ("%%MatrixMarket matrix coordinate real general / 3 3 1 / 2 1 0,5", 'line 3: "2 1 0,5" is no entry'),
        ("%%MatrixMarket matrix coordinate integer general / 3 3 1 / 2 1 0.5", "is no entry"),
        ("%%MatrixMarket matrix coordinate pattern general / 3 3 2 / 2 1 / 2 1", "line 4: the entry is also on line 3"),
        ("p edge 3 3 / e 1 2 / e 2 7 / e 1 7", "declares 3 vertices, but the edges name those from 1 to 7"),
        ("*Vertices 2 / *Edges / 1 2 / *Network b / *Vertices 2", "line 5: a second network begins"),
        ("*Vertices 2 / 1 a / 1 b / *Edges / 1 2", "line 3: vertex 1 is listed twice"),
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


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('<node id="2" label="2" />', "", "vertex 2 is not among"),
        ("</nodes>", '<node id="2" label="x" /></nodes>', "vertex 2 is listed twice"),
        ("</edges>", '<edge source="0" target="1" id="0" /></edges>', "the edge (0, 1) is listed twice"),
        ("</edges>", '</edges><edges><edge source="0" target="2" /></edges>', "one list of edges"),
        ("<nodes>", '<nodes count="4">', "declares 4 nodes, but lists 3"),
        ("<edges>", '<edges count="3">', "declares 3 edges, but lists 2"),
    ],
)
def test_what_networkx_passes_over_in_gexf_is_refused(old, new, cause, tmp_path):
    text = "\n".join(nx.generate_gexf(nx.path_graph(3)))
    with pytest.raises(InputError, match=re.escape(cause)):
        read(tmp_path, text.replace(old, new))


@pytest.mark.parametrize(
    ("text", "cause", "mended", "edges"),
    [
        ("graph { 1 -- -1 }", "a negative number as a name; put it in quotes", 'graph { 1 -- "-1" }', 1),
        ("graph { a,b [shape=box]; a -- b }", "a list of nodes with commas", "graph { a b [shape=box]; a -- b }", 1),
        ("graph { a -- b [x=1; y=2] }", "a semicolon between attributes", "graph { a -- b [x=1, y=2] }", 1),
        (
            "graph { subgraph s { b c } a -- subgraph s {} ; b--c }",
            "cannot join the parts of the subgraph s",
            "graph { a -- subgraph s { b c } ; b--c }",
            3,
        ),
        (
            "Graph with 5 nodes / 1 2 / 2 3",
            "make the line `n=5`, and else put #",
            "# Graph with 5 nodes / 1 2 / 2 3",
            2,
        ),
        ("order:5 / 1 2 / 2 3", "make the line `n=5`", "n=5 / 1 2 / 2 3", 2),
        ("a: b c", "give each vertex a line of its own", "a: b c / b: / c:", 2),
        ("a x y / b x y / c x y", "write neighbours as `v: a b`", "a: x y / b: x y / c: x y", 6),
        ("a b 0,5 / b c 1,5 / c d 2,5", "`source target weight`", "source target weight / a b 0,5 / b c 1,5", 2),
        ("0,a,b / 1,b,c", "name the ends' columns", "id,source,target / 0,a,b / 1,b,c", 2),
        ("person,friend / ann,bob / bob,cat", "put # before it", "#person,friend / ann,bob / bob,cat", 2),
        ("This is a path / a b / b c", "if line 1 is a title, put # before it", "# This is a path / a b / b c", 2),
        ("Small graph / a b / b c", "put # before it", "# Small graph / a b / b c", 2),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_edit_that_a_refusal_names_settles_it(text, cause, mended, edges, tmp_path):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(tmp_path, text)
    assert len(read(tmp_path, mended).edges) == edges


@pytest.mark.parametrize(
    "text",
    [
        "person,friend / ann,bob / bob,cat / cat,ann",
        "1 Ann / 2 Bob / 3 Cy / 4 Di / # / 1 2 / 2 3 / 3 4",
        "a Ann / b Bob / # / a b",
        "a x y / b x y / c x y",
        "1 4 5 / 2 4 5 / 3 4 5",
        "0 1 3 / 1 0 2 / 2 1 3 / 3 0 2",
        "a to b / b to c",
        "Graph 1 / 1 2 / 2 3",
        "a b / b c / The end",
        "6 4 / 1 2 / 2 3 / 3 4 / 4 5",
        "v1\tv2 / v3\tv4 / v4\tv5",
        '1,"2,3" / 2,"1,3"',
        "1;2;7;8;9 / 1;3;7;8;9",
    ],
)
def test_the_header_that_a_refusal_names_makes_each_row_an_edge(text, tmp_path):
    with pytest.raises(InputError, match=r"line \d+: ") as refusal:
        read(tmp_path, text)
    header, tabs = re.search(r"add the header `(.*)`(, with tabs)?$", str(refusal.value)).groups()
    host = read(tmp_path, (header.replace(" ", "\t") if tabs else header) + " / " + text)
    rows = [re.findall(r'(?<=")[\d,]+(?=")|\w+', row)[:2] for row in text.split(" / ") if row != "#"]
    assert named_edges(host) == set(map(frozenset, rows))


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 4))])
def test_a_typed_graph_is_itself_or_a_refusal(seed, tmp_path):
    rng, outcomes = random.Random(seed), Counter()
    for _ in range(400):
        graph = nx.gnp_random_graph(rng.randint(3, 8), rng.uniform(0.3, 1), seed=rng.randrange(2**32))
        graph.add_edges_from([(0, 1), (1, 2)])
        graph.remove_nodes_from(list(nx.isolates(graph)))
        text, written, is_clean = typed_graph(graph, rng)
        try:
            assert named_edges(read(tmp_path, text)) == set(map(frozenset, written.edges)), text
            outcomes["read"] += 1
        except InputError as error:
            assert not is_clean, f"{text}\n{error}"
    assert outcomes["read"] > 300


def test_dot_gives_edges_the_colour_that_is_set_around_them(tmp_path):
    (tmp_path / "f").write_text("graph { edge [color=red]; a--b; { edge [color=blue]; b--c } a--c; c--d [color=tan] }")
    colors = {"ab": "red", "bc": "blue", "ac": "red", "cd": "tan"}
    assert by_name(load(tmp_path / "f", host="own")) == {frozenset(edge): color for edge, color in colors.items()}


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


@pytest.mark.parametrize("writer", COLORING_WRITERS)
def test_a_colouring_is_read_as_a_library_wrote_it(writer, tmp_path):
    rng = random.Random(0)
    for n in 3, 4, 5, 6:
        coloring = random_coloring(rng, n)
        if rng.random() < 0.5:
            coloring = replace(coloring, vertex_names=tuple("abcdef"[:n]))
        COLORING_WRITERS[writer](coloring.to_networkx(), tmp_path / "f")
        assert by_name(load(tmp_path / "f")) == by_name(coloring)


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
