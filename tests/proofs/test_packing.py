import pytest
from hypothesis import given, settings

from kcolor.proofs.check import Replay
from kcolor.proofs.cuts.spanning_trees import pack
from tests.proofs.families import families, has_disjoint_trees, spans, split_colorings

pytestmark = pytest.mark.slow  # it compiles the search


def assert_packing(trees, sets):
    assert all(spans(tree, vertices) for tree, vertices in zip(trees, sets, strict=True))
    assert len(set().union(*trees)) == sum(map(len, trees))


@settings(max_examples=200)
@given(families(most_n=5, most_sets=5))
def test_packing_agrees_with_trying_all_trees(family):
    n, sets = family
    trees, scarce = pack(n, sets)
    assert (trees is not None) == has_disjoint_trees(sets)
    if trees is not None:
        assert_packing(trees, sets)
    else:
        replay = Replay(n, len(sets))
        replay.family, replay.candidates = list(sets), replay.candidates * (len(sets) + 1)
        replay.take(["scarce", [1 << u | 1 << v for u, v in scarce]])
        assert replay.family == sets[:-1]


@given(split_colorings())
def test_the_sets_of_a_real_coloring_are_packed(coloring):
    n, prefix, rest = coloring
    for sets in prefix.tolist(), [*prefix.tolist(), *rest.tolist()]:
        assert_packing(pack(n, sets).trees, sets)
