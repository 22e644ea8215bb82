"""Each step of the proof in docs/results/proofs.md, held against real colourings and against brute force."""

from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations_with_replacement, permutations
from math import comb

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcolor import Coloring, verify
from kcolor.api.upper import degree_upper, smaller_uppers, upper_bound
from kcolor.bounds.degree import (
    can_reach,
    degree_cap,
    degree_caps,
    degree_refutes,
    last_unrefuted,
    least_class_size,
    least_surplus,
    rises,
)
from kcolor.bounds.moments import UNIT, truncated_square
from kcolor.records.store import RECORD_ORDERS
from tests.bounds.colorings import degrees, edges_and_surpluses, random_valid_coloring, record

# The bound for n = 8..64 that ignores class sizes and double meetings, from a separate dynamic programme.
# fmt: off
PLAIN_BOUND = [
    14, 17, 20, 23, 26, 30, 33, 37, 40, 45, 49, 53, 57, 61, 66, 70, 75, 79, 84, 89, 94, 99, 104, 109, 114, 120, 125,
    131, 136, 142, 147, 153, 159, 165, 171, 177, 183, 189, 195, 202, 208, 214, 221, 227, 234, 241, 247, 254, 261, 268,
    275, 282, 289, 296, 303, 310, 318,
]
# fmt: on


def assert_every_step(coloring):
    n, k, smaller = coloring.n, coloring.k, smaller_uppers(coloring.n)
    falling, classes = sorted(degrees(coloring), reverse=True), edges_and_surpluses(coloring)
    surplus = sum(x for _, x in classes)
    assert 2 * sum(comb(d, 2) for d in falling) == 2 * comb(k, 2) + surplus  # [2]
    smallest = 1 + min(t for t, _ in classes)
    for a, total in enumerate(accumulate(falling), 1):
        assert total <= degree_cap(n, k, a, smallest, smaller)  # [3]
    size = least_class_size(n, k, smaller)
    assert size <= smallest and k * (size - 1) <= comb(n, 2)  # [4]
    assert sum(Fraction(t, t + x) for t, x in classes) <= n  # [5]
    cap = degree_cap(n, k, size, size, smaller)
    assert all(t + x <= cap - k for t, x in classes if t == size - 1)
    assert surplus >= least_surplus(n, k, size, cap)  # [6]
    assert not degree_refutes(n, k, smaller)  # [7]
    assert k <= degree_upper(n)


@pytest.mark.slow
@pytest.mark.parametrize("n", RECORD_ORDERS)
def test_every_step_holds_for_the_certificate(n):
    assert_every_step(record(n))


@given(st.integers(2, 10), st.integers(0, 10**6))
def test_every_step_holds_for_random_colorings(n, seed):
    assert_every_step(random_valid_coloring(n, seed))


def test_two_classes_can_be_merged():  # [1]
    coloring = record(9)
    for gone, kept in permutations(range(coloring.k), 2):
        merged = Coloring.from_labels(9, (kept if color == gone else color for color in coloring.colors))
        assert verify(merged) and merged.k == coloring.k - 1


@pytest.mark.parametrize("n", [13, 31])
def test_the_surplus_bound_is_tight_for_projective_planes(n):
    coloring = record(n)
    classes = edges_and_surpluses(coloring)
    size = classes[0][0] + 1
    assert sum(Fraction(t, t + x) for t, x in classes) == n
    assert least_surplus(n, coloring.k, size, size * (n - 1)) == sum(x for _, x in classes)


@given(st.integers(2, 4), st.integers(2, 6), st.integers(2, 4), st.integers(0, 4))
def test_least_surplus_is_at_most_the_brute_force_minimum(n, k, size, room):
    kinds = [(size - 1, x) for x in range(room + 1)] + [(t, x) for t in (size, size + 1) for x in range(12)]

    @cache
    def least_load(classes, surplus):
        """The least Σ t/(t+x) of so many classes with so much surplus."""
        if not classes:
            return 0
        return min(Fraction(t, t + x) + least_load(classes - 1, surplus - x) for t, x in kinds if x <= surplus)

    least = next(surplus for surplus in range(100) if least_load(k, surplus) <= n)
    assert least - 2 <= least_surplus(n, k, size, k + size - 1 + room) <= least


def meetings(degree):
    return comb(degree, 2)


def assert_reaches_the_brute_force_maximum(caps, value):
    falling = combinations_with_replacement(range(caps[1], -1, -1), len(caps) - 1)
    allowed = (d for d in falling if all(total <= cap for total, cap in zip(accumulate(d), caps[1:], strict=True)))
    most = max(sum(map(value, d)) for d in allowed)
    assert can_reach(caps, value, most) and not can_reach(caps, value, most + 1)
    assert most <= sum(map(value, rises(caps)))


@given(st.lists(st.integers(0, 8), min_size=1, max_size=6), st.integers(0, 8 * UNIT))
def test_can_reach_is_the_brute_force_maximum(increments, c):
    for value in meetings, truncated_square(c):
        assert_reaches_the_brute_force_maximum([0, *accumulate(increments)], value)


@pytest.mark.parametrize("n", range(3, 10))
def test_can_reach_is_the_brute_force_maximum_under_the_real_caps(n):
    k, smaller = degree_upper(n), smaller_uppers(n)
    assert_reaches_the_brute_force_maximum(degree_caps(n, k, least_class_size(n, k, smaller), smaller), meetings)


@pytest.mark.parametrize("bound", [1, 8, 9, 10, 11, 30])
def test_the_walk_ends_below_a_refuted_k_from_either_side(bound):
    assert last_unrefuted(lambda k: k > bound, [0, 4, 7]) == bound


def test_the_degree_bound_is_never_the_best():
    assert [degree_upper(n) for n in (17, 30, 64, 128)] == [41, 99, 306, 860]
    assert all(upper_bound(n).value < degree_upper(n) for n in range(8, 129))


def test_the_bound_gives_the_published_exact_values_but_one():
    assert [degree_upper(n) for n in range(2, 8)] == [1, 3, 4, 6, 7 + 1, 10]


def test_class_sizes_and_double_meetings_lower_the_bound_at_every_n():
    assert all(degree_upper(n) < plain for n, plain in zip(range(8, 65), PLAIN_BOUND, strict=True))
