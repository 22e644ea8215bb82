from decimal import Decimal
from math import isnan

import pytest

from kcolor import Budget, InputError, solve
from kcolor.bounds.literature import PUBLISHED_LOWER, PUBLISHED_UPPER
from kcolor.bounds.theorems import estimate, formula_upper
from kcolor.catalog.known import known_bounds
from kcolor.catalog.upper import Bound, upper_bound
from kcolor.geometry.projective import plane_lower, plane_order
from kcolor.pipeline.report.bounds_figure import bounds_figure
from kcolor.records import best_known
from tests.conftest import imported_by


def test_the_formula_gives_table_1_except_at_30():
    differing = {n: formula_upper(n) for n in range(8, 32) if formula_upper(n) != PUBLISHED_UPPER[n]}
    assert differing == {30: 108}


def test_planes_and_steps_give_the_lower_row_of_table_1_from_13_on():
    lower = 0
    for n in range(13, 32):
        lower = plane_lower(q) if (q := plane_order(n)) else lower + 1
        assert lower == PUBLISHED_LOWER[n]


def test_planes_have_prime_power_orders():
    assert [q for n in range(2, 200) if (q := plane_order(n))] == [2, 3, 4, 5, 7, 8, 9, 11, 13]


def test_the_estimate_is_the_papers_formula():
    for n in range(8, 129):
        assert estimate(n) == int(n * (n - 1) / (Decimal(4 * n - 3).sqrt() - 1))


def test_the_bounds_are_consistent_and_no_worse_than_the_literature():
    rows = [known_bounds(n) for n in range(2, 129)]
    for before, row in zip([None, *rows], rows, strict=False):
        assert (row.published_lower or 0) <= row.lower.value <= row.upper.value <= row.published_upper
        assert before is None or (before.lower.value < row.lower.value and before.upper.value < row.upper.value)
        assert row.n < 8 or row.upper.value < row.published_upper
        assert row.lower.source != "certificate" or row.lower.value == best_known(row.n).k


def test_exact_values():
    exact = {2: 1, 3: 3, 4: 4, 5: 6, 6: 7, 7: 10, 8: 11, 9: 14, 10: 16, 11: 19, 12: 21, 13: 26, 14: 28, 15: 31, 16: 35}
    assert {n: known_bounds(n).lower.value for n in exact if known_bounds(n).exact} == exact


def test_each_bound_names_its_source():
    assert upper_bound(6) == Bound(7, "Abrams and Berman 2014")
    assert upper_bound(9) == Bound(14, "exhaustive search")
    assert upper_bound(40).source == "degree bound"
    assert known_bounds(9).lower == Bound(14, "certificate")
    assert known_bounds(91).lower == Bound(455, "Theorem 5.2")
    assert known_bounds(93).lower == Bound(457, "step from n=91")


def test_the_estimate_is_no_bound():
    row = known_bounds(40)
    assert row.exceeds_estimate and row.estimate < row.lower.value < row.upper.value
    assert not known_bounds(31).exceeds_estimate and known_bounds(7).estimate is None


@pytest.mark.parametrize("n", [1, 129, 9.0, True, "9", None, [9]])
def test_a_bad_n_is_refused(n):
    with pytest.raises(InputError, match="n must be a whole number from 2 to 128"):
        known_bounds(n)


def test_a_search_stops_at_the_upper_bound_and_refuses_more():
    result = solve(8, "anneal", budget=Budget(steps=10**8))
    assert (result.k, result.stopped_by) == (11, "upper_bound")
    with pytest.raises(InputError, match=r"from 1 to 11 at n=8.*exhaustive search"):
        solve(8, "anneal", budget=Budget(target=12))


def test_the_upper_bound_loads_no_array_library():
    loaded = imported_by("from kcolor.catalog.upper import upper_bound; upper_bound(64)")
    assert "kcolor.bounds.degree" in loaded and not {"numpy", "numba"} & loaded


def test_the_figure_plots_the_table():
    lines = {line.get_label(): list(line.get_ydata()) for line in bounds_figure([10, 8, 9]).axes[0].lines}
    assert lines["our upper bound"] == lines["our lower bound"] == [11, 14, 16]
    assert lines["published upper bound"] == [14, 18, 22]
    assert isnan(lines["the paper's Rank GA"][0]) and lines["the paper's Rank GA"][1:] == [13, 16]
