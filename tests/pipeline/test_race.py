import random
from statistics import fmean

import pytest

from kcolor.pipeline.config.options import MAX_SEEDS
from kcolor.pipeline.study.tuning.race import Entrant, keeps_running, next_round, winner


def entrants_of(*scores):
    return [Entrant(number, {"x": number}, list(each)) for number, each in enumerate(scores)]


def add_trials(entrants, trials, seeds, run):
    for number in range(len(entrants), trials):
        own = Entrant(number, {"x": number}, [run(number, 0)])
        while len(own.scores) < seeds and keeps_running(own, entrants, seeds):
            own.scores.append(run(number, len(own.scores)))
        entrants.append(own)
    return entrants


def runs_of(entrants):
    return sum(len(each.scores) for each in entrants)


def finish_race(entrants, runs, run):
    while batch := next_round(entrants, runs - runs_of(entrants)):
        for number, index in batch:
            assert index == len(entrants[number].scores) < MAX_SEEDS
            entrants[number].scores.append(run(number, index))
    assert runs_of(entrants) <= runs
    return entrants


def study(trials, seeds, run):
    return finish_race(add_trials([], trials, seeds, run), trials * seeds, run)


def noisy(means, seed, noise=1.0):
    return lambda number, index: random.Random(f"{seed} {number} {index}").gauss(means[number], noise)


def test_a_trial_among_the_best_keeps_running_and_one_in_the_middle_does_not():
    others = entrants_of(*[[score] * 3 for score in range(12)])
    assert keeps_running(Entrant(12, {}, [10.5]), others, 3)
    assert not keeps_running(Entrant(12, {}, [6.5]), others, 3)


def test_a_trial_is_compared_on_its_own_seeds_alone():
    others = entrants_of(*[[1, 100, 100]] * 8)
    assert keeps_running(Entrant(8, {}, [2]), others, 3)
    assert not keeps_running(Entrant(8, {}, [2, 99]), others, 3)


def test_the_baseline_is_never_pruned():
    baseline, *others = entrants_of([0], *[[9, 9, 9]] * 8)
    assert keeps_running(baseline, others, 3)


@pytest.mark.parametrize("seed", range(40))
def test_a_race_leaves_no_gap_and_keeps_to_its_runs_also_when_extended(seed):
    rng = random.Random(seed)
    trials, more, seeds = rng.randint(1, 40), rng.randint(1, 20), rng.choice([1, 2, 3, 5, 10])
    run = noisy([rng.gauss(0, 1) for _ in range(trials + more)], seed)
    entrants = study(trials, seeds, run)
    finish_race(add_trials(entrants, trials + more, seeds, run), (trials + more) * seeds, run)
    assert len(entrants[winner(entrants)].scores) >= min(seeds, 3)


def test_a_round_does_not_depend_on_the_order_of_the_entrants():
    entrants = add_trials([], 30, 3, lambda number, index: number % 3)
    assert next_round(entrants, 40) == next_round(entrants[::-1], 40) != []


def test_the_race_picks_better_than_equal_seeds_for_all_and_spends_its_runs():
    raced, plain, runs = [], [], []
    for seed in range(100):
        rng = random.Random(seed)
        means = [rng.gauss(0, 0.5) for _ in range(30)]
        run = noisy(means, seed)
        entrants = study(30, 3, run)
        runs.append(runs_of(entrants))
        raced.append(means[winner(entrants)])
        plain.append(means[max(range(30), key=lambda number: sum(run(number, index) for index in range(3)))])
    assert fmean(raced) > fmean(plain)
    assert fmean(runs) > 80


@pytest.mark.parametrize("seed", range(5))
def test_neither_the_scale_of_scores_nor_a_seed_that_is_kind_to_all_changes_the_race(seed):
    run = noisy([number / 30 for number in range(30)], seed)
    plain = study(30, 3, run)
    moved = study(30, 3, lambda number, index: run(number, index) / 64 + (-3) ** (index % 4))
    assert [len(each.scores) for each in plain] == [len(each.scores) for each in moved]
    assert winner(plain) == winner(moved)


def test_the_baseline_wins_ties():
    assert winner(study(30, 3, lambda number, index: 7.0)) == 0
    assert winner(entrants_of([1, 2, 3], [3, 2, 1])[::-1]) == 0


def test_a_lucky_seed_does_not_win():
    assert winner(entrants_of([1, 1, 1], [5, 5, 5, 5, 5, 5], [9], [9, 2, 6])) == 1


def test_a_clearly_better_newcomer_beats_the_winner_of_an_earlier_race():
    assert winner(entrants_of([1, 1, 1], [5, 6] * 10, [8, 9.2, 7.9])) == 2


def test_entrants_without_scores_neither_race_nor_win():
    entrants = entrants_of([], [-2], [-1], [])
    assert winner(entrants) == 2
    assert {number for number, _ in next_round(entrants, 10)} == {1, 2}
    assert winner(entrants_of([], [])) == 0


def test_a_race_with_runs_to_spare_ends_at_the_last_seed():
    entrants = finish_race(entrants_of([0], [0]), 10**6, noisy([0, 0], 0))
    assert max(len(each.scores) for each in entrants) <= MAX_SEEDS


def test_trials_with_the_same_settings_race_as_one():
    entrants = [Entrant(number, {"x": number % 2}, [number % 2]) for number in range(10)]
    assert {number for number, _ in next_round(entrants, 20)} == {0, 1}


def test_a_newcomer_needs_a_lead_of_three_standard_errors():
    # Paired differences of lead - 1, lead and lead + 1 have a standard error of 0.577.
    for lead, expected in (1.72, 0), (1.74, 1):
        assert winner(entrants_of([5, 0, 7, 4], [5 + lead - 1, lead, 7 + lead + 1])) == expected


def test_the_given_average_decides_pruning_promotion_and_the_winner():
    steady, spiky = [2, 2, 2], [0, 9, 0]
    own, others = Entrant(8, {}, steady[:2]), entrants_of(*[spiky] * 8)
    assert keeps_running(own, others, 3, min) and not keeps_running(own, others, 3)
    field = entrants_of(spiky, spiky, steady, steady)
    assert {number for number, _ in next_round(field, 2)} == {0, 1}
    assert {number for number, _ in next_round(field, 2, min)} == {2, 3}
    assert (winner(field), winner(field, min)) == (0, 2)
    field = entrants_of([0, 9, 0, 9], steady)
    assert (winner(field), winner(field, lambda scores: sorted(scores)[0])) == (0, 1)
