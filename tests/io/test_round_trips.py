import csv
import json
import warnings
from dataclasses import replace
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcolor import Coloring, InputError, load, save
from kcolor.io import FORMATS, format_of, to_json
from kcolor.model.problem import Host, Problem
from tests.io.samples import AWKWARD_NAMES, K4, K5, by_name, colorings

pytestmark = pytest.mark.filterwarnings("error::kcolor.model.checks.Note")  # our own files need no note

NAMED = replace(K5, vertex_names=AWKWARD_NAMES[:5], color_names=AWKWARD_NAMES)
NAMES = st.sampled_from([*AWKWARD_NAMES, "NA", "-", "'", "'=x", "#ff0000", "# c", "7", "12", "1,5", "[1", "a|b"])
NAMES |= st.sampled_from(["{'color': 1}", "x {'color': 1}", "u", "v", "color", "Total", "vertex", "1 2", "n=3"])
NAMES |= st.text("ab'\",;#=-é{[(<&", min_size=1, max_size=3)


@pytest.mark.parametrize("format", FORMATS)
@given(coloring=colorings())
def test_every_format_is_recognised_and_gives_the_colouring_back(folder, format, coloring):
    save(coloring, folder / "file", format=format)
    for stated in None, format:
        again = load(folder / "file", format=stated)
        assert (again, again.vertex_names, again.color_names) == (coloring, None, None)


@pytest.mark.parametrize("format", ["json", "node-link", "graphml", "edges", "matrix"])
@given(coloring=colorings(max_n=5), names=st.lists(NAMES, min_size=10, max_size=10, unique=True), tabs=st.booleans())
@pytest.mark.slow
def test_names_survive(folder, format, coloring, names, tabs):
    named = replace(coloring, vertex_names=tuple(names[: coloring.n]), color_names=tuple(names[: coloring.k]))
    path = folder / ("file.tsv" if tabs else "file.csv")
    save(named, path, format=format)
    assert by_name(load(path)) == by_name(named)


@pytest.mark.parametrize("format", ["json", "node-link", "graphml"])
def test_provenance_survives(tmp_path, format):
    provenance = {"solver": "<a&b>", "seed": np.int64(3), "nested": {"seconds": 0.5}}
    save(replace(K4, provenance=provenance), tmp_path / "file", format=format)
    assert load(tmp_path / "file").provenance == provenance


def test_a_certificate_has_the_documented_keys():
    assert json.loads(to_json(K4)) == {"format": 1, "n": 4, "k": 4, "colors": [0, 1, 2, 3, 3, 3]}


def test_networkx_reads_what_we_write(tmp_path):
    save(NAMED, tmp_path / "a.graphml")
    save(NAMED, tmp_path / "a.json", format="node-link")
    node_link = json.loads((tmp_path / "a.json").read_text())
    graphs = [nx.node_link_graph(node_link, edges=key) for key in ("links", "edges")]  # the old default, and the new
    for graph in nx.read_graphml(tmp_path / "a.graphml"), *graphs:
        assert {frozenset((u, v)): color for u, v, color in graph.edges(data="color")} == by_name(NAMED)


def test_we_read_what_networkx_writes(tmp_path):
    graph = nx.Graph((f"n{v}", f"n{u}", {"weight": 0.5, "color": color}) for u, v, color in reversed(list(K5.edges())))
    nx.write_graphml(graph, tmp_path / "a")
    nx.write_edgelist(graph, tmp_path / "b")
    for key in "links", "edges":
        (tmp_path / key).write_text(json.dumps(nx.node_link_data(graph, edges=key)))
    assert [load(path) for path in tmp_path.iterdir()] == [K5] * 4


@pytest.mark.parametrize("format", ["edges", "matrix"])
def test_no_cell_is_a_formula(tmp_path, format):
    save(replace(NAMED, vertex_names=("+a", "-b", "\t=c", " @d", "=e")), tmp_path / "a.csv", format=format)
    cells = {cell for row in csv.reader((tmp_path / "a.csv").read_text("utf-8").splitlines()) for cell in row}
    assert "'=1+1" in cells
    assert not any(cell.startswith(("=", "+", "-", "@", "\t", " ")) for cell in cells)


@pytest.mark.parametrize(
    ("names", "file", "cause"), [(("3", "3.0"), "a.csv", "different names"), (("a", "b\x1b"), "a.graphml", "control")]
)
def test_names_that_a_format_cannot_hold_leave_the_old_file(tmp_path, names, file, cause):
    (tmp_path / file).write_text("old")
    with pytest.raises(InputError, match=cause):
        save(Coloring(2, (0,), vertex_names=names), tmp_path / file)
    assert (tmp_path / file).read_text() == "old"


def test_an_unknown_suffix_is_refused():
    assert format_of("A.JSON") == "json"
    with pytest.raises(InputError, match=r"a\.xlsx.*\.json"):
        format_of("a.xlsx")


@pytest.mark.parametrize(("format", "file"), [("edges", "a.csv"), ("edges", "a.tsv"), ("matrix", "a.csv")])
@pytest.mark.parametrize(
    "names",
    [("{'color': 1}", "x {'color': 1}", "1 2"), ("u", "v", "color"), ("a", "vertex", "Total"), ("7", "12", "3")],
)
def test_names_that_look_like_part_of_a_layout_survive(tmp_path, format, file, names):
    named = Coloring(3, (0, 1, 2), vertex_names=names, color_names=names)
    save(named, tmp_path / file, format=format)
    assert by_name(load(tmp_path / file)) == by_name(named)


@pytest.mark.parametrize("format", ["edges", "matrix"])
def test_a_hosts_names_survive_however_rarely_they_stand(tmp_path, format):
    path = Coloring(4, (0, 1, 2), problem=Problem(host=Host(4, ((0, 1), (0, 3), (2, 3)))))
    for names in permutations(("Total", "7", "source", "total")):
        save(named := replace(path, vertex_names=names), tmp_path / "a.csv", format=format)
        with warnings.catch_warnings(action="ignore"):  # on Total and total
            assert by_name(load(tmp_path / "a.csv", host="own")) == by_name(named)
