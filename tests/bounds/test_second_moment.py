"""Each step of the second-moment proofs in docs/results/proofs.md, held against real colourings and slow twins."""

from fractions import Fraction
from math import comb, sqrt
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcolor import Coloring
from kcolor.api.upper import smaller_uppers
from kcolor.bounds.degree import degree_caps, least_class_size, rises
from kcolor.bounds.moments import (
    UNIT,
    least_sum,
    moments_refute,
    plain_refutes,
    second_moment_bound,
    truncated_refutes,
    truncated_square,
    z_range,
)
from kcolor.records.store import RECORD_ORDERS
from tests.bounds.colorings import incidence, random_valid_coloring, record

ROUNDING = 1 + 1e-9  # planes meet most of these inequalities with equality

# The bounds for n = 17..128 from a separate program, with no log above n = 16, that tries every c and z on a grid.
# fmt: off
ON_A_GRID = [
    40, 44, 48, 52, 55, 59, 64, 68, 72, 76, 81, 86, 90, 95, 100, 105, 110, 115, 120, 125, 130, 135, 141, 146, 152,
    157, 163, 168, 174, 180, 186, 192, 198, 204, 210, 216, 223, 229, 235, 242, 248, 255, 262, 268, 275, 282, 289, 295,
    302, 309, 316, 323, 330, 337, 345, 352, 359, 367, 374, 382, 389, 397, 405, 412, 420, 428, 436, 444, 452, 460, 468,
    476, 484, 492, 500, 509, 517, 525, 534, 542, 551, 559, 568, 576, 585, 593, 602, 611, 620, 628, 637, 646, 655, 664,
    674, 683, 692, 701, 710, 720, 729, 738, 748, 757, 767, 776, 786, 795, 805, 815, 824, 834,
]
# fmt: on


def f(x):
    return x * x / (x - 1) - 1


def assert_every_step(coloring):
    """Returns whether the colouring meets the conditions of [11], of [13] and of [12]."""
    n, k, matrix = coloring.n, coloring.k, incidence(coloring)
    shared, d = matrix @ matrix.T - 1, matrix.sum(0)
    r = shared.sum(1)
    total, h, s = (1 / r).sum(), matrix.T @ (1 / r), (comb(n, 2) + k) / k
    squares = int(d @ d)
    assert squares == k * k + r.sum() and d @ h == pytest.approx(k * (1 + total)) and d.sum() <= comb(n, 2) + k  # [8]
    assert k * k <= total * r.sum() * ROUNDING

    y = np.random.default_rng(k).normal(size=k)
    spare = r @ y**2 + y.sum() ** 2 - ((matrix.T @ y) ** 2).sum()
    assert spare == pytest.approx((shared * np.subtract.outer(y, y) ** 2).sum() / 2, abs=1e-6)  # [9]
    assert h @ h <= total * (1 + total) * ROUNDING and (h - h * h / (1 + total)).max() <= ROUNDING

    if total > 3 * ROUNDING:  # [10]
        z = (1 + total + sqrt((1 + total) * (total - 3))) / 2
        small = h <= z / (z - 1) * ROUNDING
        assert f(z) == pytest.approx(total) and (small | (h * ROUNDING >= z)).all()
        assert z <= s * ROUNDING if small.all() else k < n or r.sum() * ROUNDING >= (k - n + 1) ** 2 * (z - 1)

    is_truncated = total > 3 * ROUNDING and small.all()
    if is_truncated:
        c = np.linspace(0, 2 * n, 400)
        truncated = (d**2 - np.maximum(d - c[:, None], 0) ** 2).sum(1)
        assert (truncated * ROUNDING >= 2 * c * k * z - c * c * (z * z - z + 1)).all()  # [13]

    is_plain = s >= 3 and k >= 2 * (n - 1)
    assert not is_plain or squares * ROUNDING >= k * k * s * s / (s * s - s + 1)  # [11]
    assert not plain_refutes(n, k, squares)

    if span := z_range(n, k, squares):
        assert is_truncated and span[0] <= z * UNIT * ROUNDING and z * UNIT <= span[1] * ROUNDING  # [12]
        own_caps = [0, *np.sort(d)[::-1].cumsum().astype(int).tolist()]  # the tightest that are true
        assert not truncated_refutes(k, own_caps, *span)

    assert not moments_refute(n, k, smaller_uppers(n))  # [14]
    return is_plain, is_truncated, span is not None


@pytest.mark.slow
@pytest.mark.parametrize("n", RECORD_ORDERS)
def test_every_step_holds_for_the_record(n):
    conditions = assert_every_step(record(n))
    assert n < 23 or all(conditions)


@given(st.integers(2, 10), st.integers(0, 10**6))
def test_every_step_holds_for_random_colorings(n, seed):
    assert_every_step(random_valid_coloring(n, seed))


@pytest.mark.slow
def test_every_step_holds_for_records_with_random_classes_merged():
    """Unlike most random colourings, these have so many colours that both bounds apply."""
    rng, conditions = np.random.default_rng(0), []
    for n in rng.integers(13, 45, 80):
        colors = np.array(record(int(n)).colors)
        for _ in range(rng.integers(1, n // 3)):
            gone, kept = rng.choice(colors, 2)
            colors[colors == gone] = kept
        conditions.append(assert_every_step(Coloring.from_labels(int(n), colors.tolist())))
    assert np.sum(conditions, axis=0).min() >= 20


def test_every_step_holds_where_one_vertex_is_in_every_class():
    """The second case of [10]: the classes are the edges at vertex 0, and the last one takes all others."""
    n = 12
    coloring = Coloring(n, (*range(n - 1), *[n - 2] * comb(n - 1, 2)))
    matrix = incidence(coloring)
    assert (matrix.T @ (1 / (matrix @ matrix.T - 1).sum(1)))[0] > 3
    assert assert_every_step(coloring) == (False, False, False)


@pytest.mark.parametrize("n", [13, 31, 57])
def test_both_bounds_are_tight_for_projective_planes(n):
    k = record(n).k
    degree = int(incidence(record(n)).sum(0).max())
    squares, caps = n * degree**2, [a * degree for a in range(n + 1)]
    assert not plain_refutes(n, k, squares) and plain_refutes(n, k, squares - 1)
    span = z_range(n, k, squares)
    assert not truncated_refutes(k, caps, *span) and truncated_refutes(k, [*caps[:-1], caps[-1] - 1], *span)


@given(st.integers(0, 200), st.integers(1, 900), st.integers(0, 99 * UNIT), st.integers(2 * UNIT, 12 * UNIT))
def test_the_whole_numbers_are_the_fractions_of_the_proof(d, k, scaled_c, scaled_z):
    c, z = Fraction(scaled_c, UNIT), Fraction(scaled_z, UNIT)
    assert truncated_square(scaled_c)(d) == UNIT**4 * (d * d - max(d - c, 0) ** 2)
    assert least_sum(k, scaled_c, scaled_z) == UNIT**4 * (2 * c * k * z - c * c * (z * z - z + 1))


@given(st.integers(17, 60), st.integers(0, 100), st.integers(100, 200))
def test_the_range_of_z_is_rounded_outwards(n, more, rho):
    k = 2 * n + more
    low, high = (Fraction(end, UNIT) for end in z_range(n, k, k * k + rho))
    assert 2 <= low <= high and f(low) <= Fraction(k * k, rho) and high >= Fraction(comb(n, 2) + k, k)


@pytest.mark.parametrize(("n", "k", "squares"), [(20, 19, 362), (20, 60, 4800), (20, 22, 484 + 9)])
def test_z_has_no_range_outside_the_conditions(n, k, squares):
    assert z_range(n, k, squares) is None
    assert k < n or z_range(n, k, squares - 1)


@pytest.mark.parametrize(("n", "k"), [(20, 37), (9, 19)])
def test_the_plain_bound_keeps_to_its_conditions(n, k):
    assert not plain_refutes(n, k, k * k)
    assert plain_refutes(n, k + (1 if n == 20 else -1), k * k)


def test_the_example_in_the_docs():
    differences = rises(degree_caps(17, 41, least_class_size(17, 41, smaller_uppers(17)), smaller_uppers(17)))
    assert ", ".join(map(str, differences)) in (Path(__file__).parents[2] / "docs/results/proofs.md").read_text()
    assert sum(d * d for d in differences) == 2089 and f(3.75) < 1681 / 408 and 177 / 41 < 4.32
    assert sum(d * d - max(d - 12, 0) ** 2 for d in differences) == 2040
    assert [int(2 * 12 * 41 * z - 12**2 * (z * z - z + 1)) for z in (3.75, 4.32)] == [2061, 2041]


def test_the_bounds_are_those_of_a_separate_program_or_one_less():
    lower_by = {n: grid - second_moment_bound(n, smaller_uppers(n)) for n, grid in enumerate(ON_A_GRID, 17)}
    assert len(lower_by) == 112 and {n: by for n, by in lower_by.items() if by} == {
        20: 1,
        23: 1,
        28: 1,
        32: 1,
        33: 1,
        34: 1,
        59: 1,
    }


def test_the_bound_ends_on_a_refuted_k_whose_caps_never_fall():
    for n in range(17, 129):
        k, smaller = second_moment_bound(n, smaller_uppers(n)) + 1, smaller_uppers(n)
        assert moments_refute(n, k, smaller) and not moments_refute(n, k - 1, smaller)
        assert min(rises(degree_caps(n, k, least_class_size(n, k, smaller), smaller))) >= 0
