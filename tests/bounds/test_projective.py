from collections import Counter
from itertools import combinations, product

import pytest

from kcolor import InputError, verify
from kcolor.bounds.constructions import Pencils, best_pencils, is_admissible, pencil_coloring, pencil_trees
from kcolor.bounds.projective import ORDERS, finite_field, lines, plane_coloring, point_count, prime_power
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


@pytest.mark.slow
@pytest.mark.parametrize("q", [2, 3, 4, 5, 7, 8, 9])
def test_the_pencils_are_edge_disjoint_trees_that_each_hold_a_line(q):
    plane = set(map(frozenset, lines(q)))
    sums = {a * q + b * (q + 1) for a in range(9) for b in range(9)}
    for h in range(4 * q + 5):
        assert is_admissible(q, h) == (h == 0 or (h in sums and h >= 2 * q - 1))
        if is_admissible(q, h):
            pencils = Pencils(q, h)
            trees = list(pencil_trees(pencils))
            edges = [frozenset(edge) for tree in trees for edge in tree]
            assert len(trees) == pencils.k and len(set(edges)) == len(edges)
            for tree in trees:
                vertices = {end for edge in tree for end in edge}
                assert len(vertices) == len(tree) + 1 and max(vertices) < pencils.n
                assert frozenset(v for v in vertices if v < point_count(q)) in plane


@pytest.mark.parametrize(
    ("q", "h", "k"),
    [(2, 3, 13), (2, 6, 21), (3, 8, 52), (4, 9, 78), (5, 12, 155), (5, 24, 217), (8, 16, 420), (9, 37, 788)],
)
def test_the_pencils_give_a_colouring(q, h, k):
    verdict = verify(pencil_coloring(Pencils(q, h)))
    assert (verdict.valid, verdict.n, verdict.k) == (True, point_count(q) + h, k)


@pytest.mark.slow
def test_the_best_pencils_are_the_best_of_all():
    every = [Pencils(q, h) for q in ORDERS for h in range(1001 - point_count(q)) if is_admissible(q, h)]
    most = 0
    by_n = sorted(every, key=lambda pencils: pencils.n)
    for n in range(7, 1001):
        most += 1
        while by_n and by_n[0].n == n:
            most = max(most, by_n.pop(0).k)
        best = best_pencils(n)
        assert best.n <= n and best.k + n - best.n == most


def test_the_pencils_approach_their_constant():
    q = 10**6 + 3  # a prime
    pencils = Pencils(q, q * (q // 2))
    assert is_admissible(*pencils) and pencils.k / pencils.n**1.5 == pytest.approx((2 / 3) ** 1.5, abs=1e-5)


def test_spare_edges_join_classes_even_at_vertices_that_have_none():
    coloring = complete(6, {(2, 4): 0, (4, 5): 1})
    assert verify(coloring)
    assert {(2, 4, 0), (4, 5, 1)} <= set(coloring.edges())
