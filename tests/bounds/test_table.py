import warnings
from decimal import Decimal
from math import isnan

import pytest

from kcolor import Anneal, Budget, InputError, solve
from kcolor.api.known import known_bounds
from kcolor.api.solvers import check_run
from kcolor.api.upper import Bound, upper_bound
from kcolor.bounds.literature import PUBLISHED_LOWER, PUBLISHED_UPPER, estimate, formula_upper
from kcolor.bounds.projective import ORDERS, plane_lower, point_count
from kcolor.model.checks import Note
from kcolor.pipeline.report.bounds import bounds_figure
from kcolor.search.values import RunSpec
from tests.bounds.colorings import record
from tests.conftest import imported_by


def test_the_formula_gives_table_1_except_at_30():
    differing = {n: formula_upper(n) for n in range(8, 32) if formula_upper(n) != PUBLISHED_UPPER[n]}
    assert differing == {30: 108}


def test_planes_and_steps_give_the_lower_row_of_table_1_from_13_on():
    lower, planes = 0, {point_count(q): plane_lower(q) for q in ORDERS}
    for n in range(13, 32):
        lower = planes.get(n, lower + 1)
        assert lower == PUBLISHED_LOWER[n]


def test_the_estimate_is_the_papers_formula():
    for n in range(8, 129):
        assert estimate(n) == int(n * (n - 1) / (Decimal(4 * n - 3).sqrt() - 1))


@pytest.mark.slow
def test_the_bounds_are_consistent_and_no_worse_than_the_literature():
    rows = [known_bounds(n) for n in range(2, 129)]
    for before, row in zip([None, *rows], rows, strict=False):
        assert (row.published_lower or 0) <= row.lower.value <= row.upper.value <= row.published_upper
        assert before is None or (before.lower.value < row.lower.value and before.upper.value < row.upper.value)
        assert row.n < 8 or row.upper.value < row.published_upper
        assert row.lower.value == record(row.n).k


def test_exact_values():
    exact = {2: 1, 3: 3, 4: 4, 5: 6, 6: 7, 7: 10, 8: 11, 9: 14, 10: 16, 11: 19, 12: 21, 13: 26, 14: 28, 15: 31, 16: 35}
    assert {n: known_bounds(n).lower.value for n in exact if known_bounds(n).exact} == exact


def test_each_bound_names_its_source():
    assert upper_bound(6) == Bound(7, "Abrams and Berman 2014")
    assert upper_bound(9) == Bound(14, "exhaustive search")
    assert upper_bound(40).source == "second moments"
    assert known_bounds(9).lower == Bound(14, "certificate")
    assert known_bounds(121).lower == Bound(728, "pencils")


def test_a_bound_says_where_it_is_proved_and_whether_it_is_published():
    assert [n for n in range(2, 129) if upper_bound(n).published] == list(range(2, 8))
    assert upper_bound(40).anchor == "proofs.md#second-moments"
    assert (Bound(3, "mine").anchor, Bound(3, "mine").published) == (None, False)


def test_the_public_colourings_skip_31():
    assert [n for n in range(8, 51) if known_bounds(n).public_record is None] == [31]


def test_the_estimate_is_no_bound():
    row = known_bounds(40)
    assert row.exceeds_estimate and row.estimate < row.lower.value < row.upper.value
    assert not known_bounds(31).exceeds_estimate and known_bounds(7).estimate is None


@pytest.mark.parametrize("n", [1, 1001, 9.0, True, "9", [9]])
def test_a_bad_n_is_refused(n):
    with pytest.raises(InputError, match="n must be a whole number from 2 to 1000"):
        known_bounds(n)


def test_a_search_stops_at_the_upper_bound_and_refuses_more():
    result = solve(8, "anneal", budget=Budget(steps=10**8))
    assert (result.k, result.stopped_by) == (11, "upper_bound")
    with pytest.raises(InputError, match=r"from 1 to 11 at n=8.*exhaustive search"):
        solve(8, "anneal", budget=Budget(target=12))


def test_a_target_that_only_our_bounds_above_16_rule_out_runs_with_a_note():
    with pytest.warns(Note, match=r"target=41 cannot be reached at n=17.* 38 colours.*not peer-reviewed"):
        assert solve(17, "anneal", budget=Budget(steps=100, target=41)).stopped_by == "steps"
    with warnings.catch_warnings(action="error"):
        check_run(RunSpec(n=17, solver=Anneal(), budget=Budget(target=38)))
    with pytest.raises(InputError, match=r"from 1 to 45 at n=17.*Araujo-Pardo"):
        solve(17, "anneal", budget=Budget(target=46))


def test_the_upper_bound_loads_no_array_library():
    loaded = imported_by("from kcolor.api.upper import upper_bound; upper_bound(64)")
    assert "kcolor.bounds.moments" in loaded and not {"numpy", "numba"} & loaded


def test_the_figure_plots_the_table():
    lines = {
        line.get_label(): list(line.get_ydata())
        for line in bounds_figure(list(map(known_bounds, (8, 9, 10)))).axes[0].lines
    }
    assert lines["our upper bound (not peer-reviewed)"] == lines["our lower bound"] == [11, 14, 16]
    assert lines["published upper bound"] == [14, 18, 22]
    assert isnan(lines["the paper's Rank GA"][0]) and lines["the paper's Rank GA"][1:] == [13, 16]
