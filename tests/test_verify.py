from itertools import combinations
from math import comb

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcolor import Coloring, InputError, verify


def test_by_hand():
    assert verify(Coloring(4, (0, 1, 2, 3, 3, 3))).valid
    matchings = verify(Coloring(4, (0, 1, 2, 2, 1, 0)))
    assert (matchings.split_classes, matchings.unmet_pairs) == ((0, 1, 2), ())
    rainbow = verify(Coloring(4, range(6)))
    assert (rainbow.split_classes, rainbow.unmet_pairs) == ((), ((0, 5), (1, 4), (2, 3)))
    assert not matchings and not rainbow


@given(st.data(), st.integers(2, 8), st.integers(0, 9))
def test_agrees_with_networkx(data, n, top):
    labels = data.draw(st.lists(st.integers(0, top), min_size=comb(n, 2), max_size=comb(n, 2)))
    coloring = Coloring.from_labels(n, labels)
    graphs = dict(enumerate(map(nx.Graph, coloring.classes())))
    verdict = verify(coloring)
    assert verdict.split_classes == tuple(color for color in graphs if not nx.is_connected(graphs[color]))
    assert verdict.unmet_pairs == tuple(
        (a, b) for a, b in combinations(graphs, 2) if not set(graphs[a]) & set(graphs[b])
    )


def test_a_huge_number_of_unmet_pairs_is_cut_short():
    assert len(verify(Coloring(200, range(comb(200, 2)))).unmet_pairs) == 10_000


@pytest.mark.parametrize(
    ("n", "colors", "message"),
    [
        (1, [], "n must"),
        (3, [0, 1], "3 edges"),
        (3, [0, 2, 2], "each of"),
        (3, [-1, 0, 1], "each of"),
        (2, [0.5], "whole"),
    ],
)
def test_a_malformed_coloring_is_refused(n, colors, message):
    with pytest.raises(InputError, match=message):
        Coloring(n, colors)
