from collections import Counter
from itertools import combinations, product

import pytest

from kcolor import InputError, verify
from kcolor.geometry.field import finite_field, prime_power
from kcolor.geometry.projective import ORDERS, lines, plane_coloring
from kcolor.model.completion import complete


def test_the_orders_are_the_prime_powers_up_to_31():
    assert ORDERS == (2, 3, 4, 5, 7, 8, 9, 11, 13, 16, 17, 19, 23, 25, 27, 29, 31)


@pytest.mark.parametrize("q", [4, 8, 9, 16, 25, 27])
def test_multiplication_is_associative_and_distributes(q):
    field = finite_field(*prime_power(q))
    plus, times = field.plus, field.times
    for a, b, c in product(range(q), repeat=3):
        assert times[a][times[b][c]] == times[times[a][b]][c]
        assert times[a][plus[b][c]] == plus[times[a][b]][times[a][c]]


@pytest.mark.parametrize("q", ORDERS)
def test_any_two_lines_share_exactly_one_point(q):
    words = [sum(1 << point for point in line) for line in lines(q)]
    assert len(words) == q * q + q + 1
    assert {word.bit_count() for word in words} == {q + 1}
    assert Counter(point for line in lines(q) for point in line) == dict.fromkeys(range(len(words)), q + 1)
    assert {(first & second).bit_count() for first, second in combinations(words, 2)} == {1}


@pytest.mark.parametrize(
    ("q", "n", "k"), [(2, 7, 7), (3, 13, 26), (4, 21, 42), (5, 31, 93), (7, 57, 228), (8, 73, 292), (9, 91, 455)]
)
def test_the_colouring_of_theorem_5_2(q, n, k):
    verdict = verify(plane_coloring(q))
    assert (verdict.valid, verdict.n, verdict.k) == (True, n, k)


@pytest.mark.parametrize("q", [-3, 0, 1, 6, 10, 32, 3.0, "3"])
def test_other_orders_are_refused(q):
    with pytest.raises(InputError, match="prime power"):
        plane_coloring(q)


def test_spare_edges_join_classes_even_at_vertices_that_have_none():
    coloring = complete(6, {(2, 4): 0, (4, 5): 1})
    assert verify(coloring)
    assert {(2, 4, 0), (4, 5, 1)} <= set(coloring.edges())
