"""Every statistic that a user sees, on cases whose answers are known."""

import random
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from kcolor import Budget
from kcolor.pipeline.config.experiment import Comparison, ComparisonPlan
from kcolor.pipeline.report.comparison.figures import comparison_figure, share_reached
from kcolor.pipeline.report.comparison.tables import summary_table
from kcolor.pipeline.report.comparison.tables import tests_table as table_of_tests
from kcolor.pipeline.report.comparison.words import finding
from kcolor.pipeline.report.plots import mean_k
from kcolor.pipeline.store.records import ArmKey, Improvement, RunRecord
from kcolor.pipeline.study.comparison.measures import Unit, describe_runs, running_time_interval
from kcolor.pipeline.study.comparison.results import Results, Section
from kcolor.pipeline.study.statistics import holm, pair


def outcomes(*scores, seconds=1):
    return [
        RunRecord(
            seed=seed,
            k=int(each),
            score=each,
            steps=1,
            seconds=seconds,
            improvements=(Improvement(0, int(each), 0, 0),),
        )
        for seed, each in enumerate(scores)
    ]


def run(seed, *finds, steps=100, evaluations=None):
    """A run of 50 steps a second, which found each k after so many steps."""
    curve = tuple(Improvement(at / steps, k, at, at / 50) for at, k in finds)
    totals = {"steps": steps, "seconds": steps / 50, "evaluations": evaluations}
    return RunRecord(seed=seed, k=curve[-1].k, score=curve[-1].k, improvements=curve, **totals)


def results(by_n, control=None, target=None):
    sections = []
    for n, arms in by_n.items():
        settings = {arm: {"name": "x"} for arm in arms}
        comparison = Comparison(name="c", n=n, arms=settings, budget=Budget(steps=1, target=target), seed=0)
        runs = {ArmKey(place, each.seed): each for place, arm in enumerate(arms) for each in arms[arm]}
        sections.append(Section(comparison, ComparisonPlan(seeds=len(runs) // len(arms), control=control), runs))
    return Results(sections)


def test_the_comparison_is_paired_and_plain_about_no_gain():
    base, better = [10, 20, 30, 40, 50, 60, 70], [11, 21.5, 30.5, 42, 51.2, 60.7, 71.1]
    found = pair(outcomes(*better, seconds=1.8)[::-1], outcomes(*base))
    assert found.interval == pytest.approx(stats.ttest_rel(better, base).confidence_interval())
    assert (found.p_value, found.verdict, found.rank_biserial) == (pytest.approx(2 / 2**7), "gain", 1)
    assert found.time_ratio == pytest.approx(1.8)
    assert pair(outcomes(*base), outcomes(*better)).verdict == "loss"
    assert pair(outcomes(*base), outcomes(*base)).verdict == "no gain shown"
    assert pair(outcomes(2), outcomes(1)) is None


def test_a_verdict_that_surprises_gives_its_reason():
    few = pair(outcomes(2, 2, 2), outcomes(1, 1, 1))
    assert few.verdict == "no gain shown" and "fewer than 6 seeds" in few.reason
    ties = pair(outcomes(2, 2, 2, 2, 2, 1, 1, 1), outcomes(*[1] * 8))
    assert ties.excludes_zero and ties.verdict == "no gain shown" and "also needs p < 0.05" in ties.reason
    quick = pair(outcomes(*[11.4992] * 8), outcomes(*[11.499] * 8))
    assert str(quick).startswith("gain: +0.0002 ") and "speed alone" in quick.reason


@given(st.lists(st.integers(-4, 4), min_size=2, max_size=8).filter(any))
def test_the_signed_rank_test_is_exact_with_ties_and_zeros(differences):
    sizes = stats.rankdata([abs(each) for each in differences if each])
    sums = [
        sum(size if signs >> place & 1 else -size for place, size in enumerate(sizes))
        for signs in range(2 ** len(sizes))
    ]
    seen = abs(sum(np.sign([each for each in differences if each]) * sizes))
    found = pair(outcomes(*differences), outcomes(*[0] * len(differences)))
    assert found.p_value == pytest.approx(np.mean(np.abs(sums) >= seen))


@pytest.mark.parametrize("count", [30, 300])
def test_the_signed_rank_test_agrees_with_scipy(count):
    differences = np.random.default_rng(count).normal(0.1, 1, count)
    assert pair(outcomes(*differences), outcomes(*[0] * count)).p_value == pytest.approx(
        stats.wilcoxon(differences).pvalue
    )


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.9, 0.6]) == [1, 1]


@pytest.mark.parametrize(("arms", "ns"), [("ab", [9]), ("abc", [9, 12])])
def test_equal_arms_are_called_different_at_most_5_times_in_100(arms, ns):
    rng, repeats = random.Random(0), 500

    def differ(shift):
        def arm(lead):
            return outcomes(*(lead + rng.choice((13, 13, 14)) + rng.random() / 2 for _ in range(12)))

        found = results({n: {name: arm(shift * (name == "a")) for name in arms} for n in ns})
        return {row["better"] for row in found.tests} - {None}

    assert sum(bool(differ(0)) for _ in range(repeats)) <= stats.binom.ppf(0.99, repeats, 0.05)
    assert sum("a" in differ(2) for _ in range(20)) == 20


def test_success_rate_running_time_and_curves():
    runs = [run(0, (0, 1), (10, 4), (30, 6)), run(1, (0, 1), (50, 5)), run(2, (0, 1), (20, 4))]
    row = describe_runs(runs, 5)
    assert (row["success_rate"], row["ert_steps"], row["ert_seconds"]) == pytest.approx(
        (2 / 3, (30 + 50 + 100) / 2, 1.8)
    )
    assert (row["k_mean"], row["k_sd"], row["steps_per_second"]) == (5, 1, 50)
    assert describe_runs(runs, 7)["ert_steps"] == inf
    times = np.array([9, 10, 49, 100])
    assert mean_k(runs, times, Unit.STEPS.of)[0].tolist() == [1, 2, 11 / 3, 5]
    assert share_reached(runs, [4, 5], times, Unit.STEPS).tolist() == [0, 1 / 6, 3 / 6, 5 / 6]


def test_the_interval_of_the_running_time_holds_the_true_one_about_95_times_in_100():
    rng, held = np.random.default_rng(0), 0
    for _ in range(200):  # a search without memory needs 60 steps on average, however its runs are cut off
        finds = rng.geometric(1 / 60, 40).tolist()
        runs = [run(seed, (0, 1), (at, 2)) if at <= 100 else run(seed, (0, 1)) for seed, at in enumerate(finds)]
        low, high = running_time_interval(runs, 2, Unit.STEPS)
        held += low <= 60 <= high
    assert 180 <= held <= 198
    assert running_time_interval([run(0, (0, 1), (5, 2)), run(1, (0, 1))], 2, Unit.STEPS) == (5, inf)


def test_the_scaling_figure_draws_each_arms_running_time_and_leaves_out_a_target_never_reached():
    def arm(at):
        return [run(seed, (0, 1), (at, 5)) if at else run(seed, (0, 1)) for seed in range(3)]

    found = results({9: {"a": arm(10), "b": arm(40)}, 12: {"a": arm(20), "b": arm(None)}}, target=5)
    steps, seconds = comparison_figure(found, "scaling").axes
    assert [list(line.get_ydata()) for line in steps.lines[:2]] == [[10, 20], [40, pytest.approx(np.nan, nan_ok=True)]]
    (never,) = steps.lines[2:]
    assert round(never.get_xdata()[0]) == 12 and [text.get_text() for text in steps.texts] == ["never"]
    assert list(seconds.lines[0].get_ydata()) == pytest.approx([0.2, 0.4])


def test_a_control_is_tested_against_each_arm_and_makes_the_correction_smaller():
    arms = {"a": outcomes(*range(10, 17)), "b": outcomes(*range(11, 18)), "c": outcomes(*range(12, 19))}
    every_pair, controlled = results({9: arms}).tests, results({9: arms}, control="b").tests
    assert [(row["arm"], row["other"], row["better"]) for row in controlled] == [("a", "b", "b"), ("c", "b", "c")]
    assert (every_pair[0]["p_holm"], controlled[0]["p_holm"]) == pytest.approx((3 * 2 / 2**7, 2 * 2 / 2**7))


@pytest.mark.parametrize(
    ("first", "second", "said"),
    [
        ([13] * 6, [11] * 6, "a is best: a mean k of 13.00, which is 2.00 colours above b."),
        ([11.1] * 6, [11.4] * 6, "b is best: a mean k of 11.00 against 11.00 for a, so its lead is speed alone."),
        ([13] * 5, [11] * 5, "not shown to be better than any. No p can pass with 5 seeds and 1 test."),
        ([13, 11] * 4, [11, 12] * 4, "0.50 colours above b. It is not shown to be better than any."),
    ],
)
def test_a_sentence_says_which_arm_is_best(first, second, said):
    found = results({9: {"a": outcomes(*first), "b": outcomes(*second)}})
    assert finding(found.sections[0], found).endswith(said)


def test_ten_arms_fit_100_columns_with_every_digit():
    def arm(place):
        found = (0, 1), (123_456_789, 100 + place)
        return [run(seed, *found, steps=200_000_000, evaluations=123_456_789) for seed in range(12)]

    found = results({30: {f"without crossover, number {place}": arm(place) for place in range(10)}}, target=100)
    summary, tests = (each.terminal_within(100) for each in (summary_table(found), table_of_tests(found)))
    assert max(map(len, (summary + tests).splitlines())) <= 100 and "…" not in summary + tests
    assert summary.count("123,456,789") == 10 and tests.count("-1.00 [-1.00, -1.00]") == 9
