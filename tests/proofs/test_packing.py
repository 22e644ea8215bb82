import pytest
from hypothesis import given, settings

from kcolor.proofs.cuts.packing import spanning_trees
from kcolor.proofs.prices.packing import partition_edges
from tests.proofs.families import families, has_disjoint_trees, spans, split_colorings

both_packers = pytest.mark.parametrize("pack", [partition_edges, spanning_trees])


def assert_packing(trees, sets):
    assert all(spans(tree, vertices) for tree, vertices in zip(trees, sets, strict=True))
    assert len(set().union(*trees)) == sum(map(len, trees))


@both_packers
@settings(max_examples=200)
@given(families(most_n=5, most_sets=5))
def test_packing_agrees_with_trying_all_trees(pack, family):
    n, sets = family
    trees = pack(n, sets)
    assert (trees is not None) == has_disjoint_trees(sets)
    if trees is not None:
        assert_packing(trees, sets)


@both_packers
@given(split_colorings())
def test_the_sets_of_a_real_coloring_are_packed(pack, coloring):
    n, prefix, rest = coloring
    for sets in prefix.tolist(), [*prefix.tolist(), *rest.tolist()]:
        assert_packing(pack(n, sets), sets)
