"""The upper bounds of the sister indices of K_n, and what the figures of others imply."""

from itertools import combinations
from math import comb

import numpy as np
import pytest

from kcolor import Coloring, Problem, best_known, known_bounds
from kcolor.api.upper import upper_bound
from kcolor.bounds.counting import smallest_class_bound, two_edge_family_bound
from kcolor.bounds.literature import best_of_others
from kcolor.bounds.moments import least_reciprocal_sum, sister_moments_refute
from tests.bounds.colorings import incidence

PSEUDO, ACHROMATIC = Problem("pseudoachromatic"), Problem("achromatic")
ROUNDING = 1 + 1e-9


def assert_every_step(coloring):
    n, k, matrix = coloring.n, coloring.k, incidence(coloring)
    r = (matrix @ matrix.T - 1).sum(1)
    assert (r >= 1).all() and (r <= 2 * np.bincount(coloring.colors) * (n - 1) - k).all()
    assert least_reciprocal_sum(n, k) <= (1 / r).sum() * ROUNDING  # [15]
    assert r.sum() <= n * (n - 1) ** 2 - k * k and not sister_moments_refute(n, k)  # [16]


@pytest.mark.slow
def test_every_step_holds_for_the_records_and_with_their_classes_merged():
    rng = np.random.default_rng(0)
    for n in range(3, 65):
        record = best_known(n, index="pseudoachromatic")
        assert_every_step(record)
        colors = np.array(record.colors)
        for gone, kept in rng.choice(colors, (3, 2)):
            colors[colors == gone] = kept
        assert_every_step(Coloring.from_labels(n, colors.tolist()))


@pytest.mark.parametrize(("n", "k"), [(13, 39), (31, 155), (57, 399)])
def test_the_bound_is_tight_for_the_planes(n, k):
    s = n * (n - 1) // k
    assert least_reciprocal_sum(n, k) * (s - 1) == s * s - s + 1
    assert not sister_moments_refute(n, k) and sister_moments_refute(n, k + 1)


@pytest.mark.parametrize(("n", "k"), [(7, 9), (8, 11), (9, 14)])
def test_no_sizes_of_the_classes_give_a_smaller_sum(n, k):
    best = {0: 0.0}  # by the edges used so far
    for _ in range(k):
        sums = {}
        for used, total in best.items():
            for size in range(1, comb(n, 2) - used + 1):
                if (r := 2 * size * (n - 1) - k) >= 1:
                    sums[used + size] = min(sums.get(used + size, k), total + 1 / r)
        best = sums
    assert least_reciprocal_sum(n, k) == pytest.approx(best[comb(n, 2)])


def test_where_the_second_moments_are_the_best_bound():
    ours = [n for n in range(2, 65) if upper_bound(n, PSEUDO).source == "second moments"]
    assert ours == [*range(32, 39), *range(58, 65)]
    assert [upper_bound(n, ACHROMATIC).value for n in (14, 33, 64)] == [43, 168, 464]


def test_the_pseudoachromatic_index_of_k12_is_32():
    def touched(edges):
        ends = {end for edge in edges for end in edge}
        return sum(bool(ends & {u, v}) for u, v in combinations(range(12), 2)) - len(edges)

    assert (touched([(0, 1)]), touched([(0, 1), (1, 2)]), 2 * 33) == (20, 28, comb(12, 2))
    bounds = known_bounds(12, index="pseudoachromatic")
    assert bounds.exact and bounds.upper.value == 32 and not bounds.upper.published


@pytest.mark.parametrize("n", range(14, 22))
def test_one_colour_above_the_family_bound_has_the_premises_of_its_proof(n):
    def touched(edges):
        ends = {end for edge in edges for end in edge}
        return sum(bool(ends & {u, v}) for u, v in combinations(range(n), 2)) - len(edges)

    k = two_edge_family_bound(n) + 1
    assert touched([(0, 1)]) < touched([(0, 1), (1, 2)]) < k - 1
    slack, small = touched([(0, 1), (2, 3)]) - (k - 1), 3 * k - comb(n, 2)
    if n <= 19:
        assert slack == 1 and small >= 21 > n - 1 and 4 * k > 13 * (n - 1)
    else:
        assert (slack, small) == (0, {20: 17, 21: 9}[n])


@pytest.mark.parametrize("n", range(14, 22))
def test_in_the_records_the_slack_limits_the_small_classes_at_two_vertices(n):
    record = best_known(n, index="achromatic")
    small = incidence(record)[np.bincount(record.colors) == 2]
    slack = 4 * n - 12 - (record.k - 1)
    assert len(small) >= 3 * record.k - comb(n, 2)
    assert np.triu(small.T @ small, 1).max() <= slack + 1


@pytest.mark.parametrize(("n", "k"), [(18, 59), (19, 63)])
def test_the_family_bound_settles_both_indices(n, k):
    for index in ("achromatic", "pseudoachromatic"):
        bounds = known_bounds(n, index=index)
        assert bounds.exact and bounds.upper.value == k and not bounds.upper.published


def test_the_counting_bound_covers_classes_that_touch_every_vertex():
    assert all(smallest_class_bound(n) >= n - 1 for n in range(2, 65))


@pytest.mark.parametrize(
    ("n", "problem", "implied"),
    [(33, Problem(), 96), (57, Problem(), 228), (91, Problem(), 455), (20, ACHROMATIC, 63), (4, PSEUDO, 4)],
)
def test_a_gain_is_over_what_the_sources_imply(n, problem, implied):
    assert best_of_others(n, problem) == implied


def test_no_gain_is_claimed_where_others_have_no_figure_or_a_published_one():
    assert best_of_others(51, Problem()) is None
    assert all(known_bounds(n, index="achromatic").published_lower == upper_bound(n, ACHROMATIC).value for n in (2, 11))
