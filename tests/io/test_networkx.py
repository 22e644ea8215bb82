from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from kcolor import Coloring, InputError, load
from tests.io.samples import AWKWARD_NAMES, K5, by_name


@pytest.mark.parametrize("names", [None, AWKWARD_NAMES, tuple("123456"), tuple("654321")])
def test_a_graph_gives_the_colouring_and_its_names_back(tmp_path, names):
    coloring = replace(K5, vertex_names=names and names[:5], color_names=names)
    again = Coloring.from_networkx(graph := coloring.to_networkx())
    assert (again, again.vertex_names, again.color_names) == (coloring, coloring.vertex_names, names)
    nx.write_graphml(graph, tmp_path / "a")
    assert by_name(load(tmp_path / "a")) == by_name(coloring)


def test_numbers_are_numbers_in_any_order():
    assert list(K5.to_networkx().edges(data="color")) == list(K5.edges())
    edges = [(v, u, {"color": np.float64(5 * c)}) for u, v, c in reversed(list(K5.edges()))]
    coloring = Coloring.from_networkx(nx.DiGraph(edges))
    assert (coloring, coloring.color_names) == (K5, ("0", "5", "10", "15", "20", "25"))


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        ([(0, 1)], "must be a networkx graph, got list"),
        (nx.Graph(), "number of nodes must be .* from 2 to 1000"),
        (nx.complete_graph(3), r'edge \(0, 1\) has no attribute "color"'),
        (nx.Graph([("a", "b", {"color": 0}), ("b", "c", {"color": 0})]), r"edge \('a', 'c'\) is missing"),
        (nx.Graph([(0, 1, {"color": 0}), (1, 1, {"color": 0})]), "loop"),
        (nx.MultiGraph([(0, 1, {"color": 0}), (1, 0, {"color": 1})]), "two colours: 0 and 1"),
        (nx.Graph([(1, "1", {"color": 0})]), "2 different names"),
    ],
)
def test_a_graph_that_is_no_colouring_is_refused(graph, cause):
    with pytest.raises(InputError, match=cause):
        Coloring.from_networkx(graph)
