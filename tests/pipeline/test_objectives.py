"""The objectives, on runs whose worth is known."""

import random
from math import inf, isnan, log

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from kcolor import Budget
from kcolor.model.checks import InputError
from kcolor.pipeline.store.records import RunRecord
from kcolor.pipeline.study.objectives import objective_of
from kcolor.pipeline.study.statistics import pair

BUDGET = Budget(steps=1000, target=20)
SCORE, AREA, TARGET = (objective_of(name, BUDGET) for name in ("score", "area", "target"))


def scored(scores):
    return [RunRecord(seed=seed, k=int(each), score=each, steps=1, seconds=1) for seed, each in enumerate(scores)]


def timed(times, missing=1):
    """Runs that reach the target after so many steps, or miss it where the time is None."""
    return [
        RunRecord(seed=seed, k=20 - (0 if time else missing), score=0, steps=time or 1000, seconds=(time or 1000) / 100)
        for seed, time in enumerate(times)
    ]


def worth(objective, runs):
    return objective.average([objective.seed_score(run) for run in runs])


def test_three_objectives_have_three_winners():
    runs = {
        "highest": RunRecord(seed=0, k=22, score=22.1, area=15, steps=900, seconds=1),
        "steadiest": RunRecord(seed=0, k=19, score=19.5, area=18.9, steps=1000, seconds=1),
        "quickest": RunRecord(seed=0, k=20, score=20.3, area=17, steps=400, seconds=1),
    }
    winners = [max(runs, key=lambda name: worth(objective, [runs[name]])) for objective in (SCORE, AREA, TARGET)]
    assert winners == list(runs)


@pytest.mark.parametrize(("name", "cause"), [("speed", "one of score, area, target"), ("target", "budget.target")])
def test_an_objective_that_cannot_be_had_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        objective_of(name, Budget(steps=10))


@given(st.lists(st.none() | st.integers(1, 1000), min_size=1, max_size=9).filter(any), st.integers(1, 5))
def test_the_average_is_the_expected_running_time_and_any_success_beats_none(times, missing):
    expected = sum(time or 1000 for time in times) / sum(map(bool, times))
    assert worth(TARGET, timed(times, missing)) == pytest.approx(-log(expected / 1000), abs=1e-9)
    failures = [None] * len(times)
    assert worth(TARGET, timed(times, missing)) > worth(TARGET, timed(failures)) > worth(TARGET, timed(failures, 2))


def test_without_steps_the_cost_is_in_seconds():
    gain = objective_of("target", Budget(seconds=10, target=20)).gain(timed([100] * 8), timed([400, None] * 4))
    assert gain.running_times == (1, 14) and gain.success_rates == (1, 0.5)
    assert gain.gain == pytest.approx(log(14))
    assert (
        gain.reason
        == "the success rate is 100% against 50%, and the expected running time 1 seconds against 14 seconds"
    )


@pytest.mark.parametrize("seeds", [2, 8, 40])
def test_seeds_that_all_tie_allow_a_rare_loss_of_a_colour(seeds):
    _, high = SCORE.loss(scored([20] * seeds), scored([20] * seeds)).interval()
    assert high == pytest.approx(stats.binomtest(0, seeds).proportion_ci().high)


@pytest.mark.parametrize("seeds", [4, 8, 24, 60])
@pytest.mark.parametrize("level", [0.05, 0.001])
def test_an_interval_covers_the_chance_of_losing_a_colour(seeds, level):
    samples = [scored([19] * lost + [20] * (seeds - lost)) for lost in range(seeds + 1)]
    highs = [SCORE.loss(scored([20] * seeds), sample).interval(level)[1] for sample in samples]
    for chance in 0.1, 0.25, 0.5:
        assert sum(stats.binom.pmf(lost, seeds, chance) for lost, high in enumerate(highs) if high < chance) <= level


def test_in_much_noise_the_interval_is_students():
    rng = random.Random(0)
    losses = [rng.gauss(3, 100) for _ in range(12)]
    interval = SCORE.loss(scored(losses), scored([0] * 12)).interval(0.01)
    assert interval == pytest.approx(stats.ttest_1samp(losses, 0).confidence_interval(0.99), abs=0.2)


def test_the_interval_of_a_ratio_of_running_times_covers_it():
    rng = random.Random(0)

    def runs(mean):
        times = (1 + int(rng.expovariate(1 / mean)) for _ in range(20))
        return timed([time if time <= 1000 else None for time in times])

    intervals = [TARGET.loss(runs(400), runs(1200)).interval() for _ in range(200)]
    assert sum(low <= log(3) <= high for low, high in intervals) >= 184  # 95%, less two standard errors
    assert sum(low > 0 for low, _ in intervals) >= 100


def test_without_successes_nothing_is_decided():
    nothing = timed([None] * 12)
    loss = TARGET.loss(nothing, timed([None] * 12, missing=5))
    assert isnan(loss.value) and loss.interval() == (-inf, inf)
    assert str(TARGET.gain(nothing, nothing)) == "undecided: no successes, p=1"


def test_always_against_never_is_a_gain_without_bound_and_once_against_never_is_none():
    always, once, never = timed([500] * 12), timed([500] + [None] * 11), timed([None] * 12)
    gain = TARGET.gain(always, never)
    assert (gain.verdict, gain.gain, gain.interval[1]) == ("gain", inf, inf)
    assert 0 < gain.interval[0] < log(12_000 / 500)
    assert TARGET.gain(never, always).verdict == "loss"
    assert TARGET.gain(once, never).verdict == "no gain shown"


def test_a_gain_in_running_time_needs_six_seeds_as_any_other():
    verdicts = [TARGET.gain(timed([10] * seeds), timed([900] * seeds)).verdict for seeds in (5, 6)]
    assert verdicts == ["no gain shown", "gain"]


def test_a_gain_is_in_the_objectives_own_terms():
    ours = [RunRecord(seed=seed, k=20, score=20.1, area=19 + seed / 100, steps=1, seconds=1) for seed in range(8)]
    theirs = [RunRecord(seed=seed, k=20, score=20.4, area=17, steps=1, seconds=1) for seed in range(8)]
    assert SCORE.gain(ours, theirs) == pair(ours, theirs)
    assert (AREA.gain(ours, theirs).verdict, AREA.gain(ours, theirs).gain) == ("gain", pytest.approx(2.035))
