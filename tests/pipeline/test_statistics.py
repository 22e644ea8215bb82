"""Every statistic that a user sees, on cases whose answers are known."""

import random
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from kcolor import Budget
from kcolor.pipeline.analysis.paired import holm, pair
from kcolor.pipeline.comparisons.figures import mean_k, share_reached
from kcolor.pipeline.comparisons.results import Results, describe_runs
from kcolor.pipeline.config.compare_job import Comparison
from kcolor.pipeline.runs.outcome import Outcome


def outcomes(*scores, seconds=1):
    return [
        Outcome(seed=seed, k=int(each), score=each, steps=1, seconds=seconds, curve=[[0, int(each), 0, 0]])
        for seed, each in enumerate(scores)
    ]


def results(by_n):
    arms = {arm: {"name": "x"} for arm in next(iter(by_n.values()))}
    return Results([Comparison(name="c", n=n, arms=arms, budget=Budget(steps=1), seed=0) for n in by_n], by_n, 0, 0)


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
    def run(seed, *finds):
        curve = [[steps / 100, k, steps, steps / 50] for steps, k in finds]
        return Outcome(seed=seed, k=finds[-1][1], score=0, steps=100, seconds=2, curve=curve)

    runs = [run(0, (0, 1), (10, 4), (30, 6)), run(1, (0, 1), (50, 5)), run(2, (0, 1), (20, 4))]
    row = describe_runs(runs, 5)
    assert (row["success_rate"], row["ert_steps"], row["ert_seconds"]) == pytest.approx(
        (2 / 3, (30 + 50 + 100) / 2, 1.8)
    )
    assert (row["k_mean"], row["k_sd"], row["steps_per_second"]) == (5, 1, 50)
    assert describe_runs(runs, 7)["ert_steps"] == inf
    times = np.array([9, 10, 49, 100])
    assert mean_k(runs, times, "steps").tolist() == [1, 2, 11 / 3, 5]
    assert share_reached(runs, [4, 5], times, "steps").tolist() == [0, 1 / 6, 3 / 6, 5 / 6]
