import math
import random
from itertools import combinations
from statistics import fmean, median

import numpy as np
import optuna
import pytest
from optuna.distributions import FloatDistribution
from optuna.trial import TrialState, create_trial
from threadpoolctl import threadpool_limits

from kcolor.pipeline.study.tuning import gaussian_process, model_sampler
from kcolor.pipeline.study.tuning.model_sampler import MAX_MODELLED, START_TRIALS, new_model_sampler

CHOICES = [None, True, "fast", 0.5]


def mixed(trial):
    return {
        "x": trial.suggest_float("x", 0, 1),
        "rate": trial.suggest_float("rate", 1e-4, 1, log=True),
        "size": trial.suggest_int("size", 1, 100, log=True),
        "mode": trial.suggest_categorical("mode", CHOICES),
        "fixed": trial.suggest_int("fixed", 4, 4),
    }


def line(trial):
    return {"x": trial.suggest_float("x", 0, 1)}


def peak(params):
    """0 at x = 0.7, rate = 0.01, size = 10 and mode = "fast", and less elsewhere."""
    distances = params["x"] - 0.7, math.log10(params["rate"] / 0.01) / 4, math.log10(params["size"] / 10) / 2
    return -math.hypot(*distances) - 0.3 * (params["mode"] != "fast")


def ask(study, seed, suggest):
    trial = study.ask()
    study.sampler = new_model_sampler(seed)
    return trial, suggest(trial)


def tune(trials, seed, suggest=mixed, objective=peak, study=None):
    """Every second trial is pruned, which the sampler must not mind."""
    study = study or optuna.create_study(direction="maximize")
    for _ in range(trials):
        trial, params = ask(study, seed, suggest)
        trial.set_user_attr("scores", [score := objective(params)])
        trial.report(score, 1)  # which becomes the value of a pruned trial
        study.tell(trial, state=TrialState.PRUNED) if trial.number % 2 else study.tell(trial, score)
    return study


def params_of(study):
    return [trial.params for trial in study.trials]


def test_the_start_covers_every_range_evenly():
    start = params_of(tune(START_TRIALS + 1, 0))[1:]
    assert sorted(int(each["x"] * START_TRIALS) for each in start) == list(range(START_TRIALS))
    assert len({int(math.log10(each["rate"]) / 4 * START_TRIALS) for each in start}) == START_TRIALS
    assert {each["mode"] for each in start} == set(CHOICES)


def test_it_comes_much_nearer_to_a_noisy_peak_than_random_search():
    rng = random.Random(0)
    for seed in range(3):
        study = tune(40, seed, objective=lambda params: rng.gauss(peak(params), 0.02))
        assert median(map(peak, params_of(study)[-10:])) > -0.15  # about one random point in 280 is so near


def test_the_seed_decides_the_study_and_the_scale_of_scores_does_not():
    plain = params_of(tune(16, 1))
    assert plain == params_of(tune(16, 1, objective=lambda params: 300 + 64 * peak(params)))
    assert not any(each in plain for each in params_of(tune(16, 2)))


def test_a_baseline_without_some_settings_and_a_failed_trial_do_not_mislead():
    study = optuna.create_study(direction="maximize")
    tune(1, 0, line, lambda params: 0.0, study)
    study.tell(ask(study, 0, mixed)[0], state=TrialState.FAIL)
    assert max(map(peak, params_of(tune(30, 0, study=study))[2:])) > -0.15


def test_workers_that_ask_at_once_get_settings_far_apart():
    def cube(trial):
        return [trial.suggest_float(name, 0, 1) for name in "xyz"]

    for seed in range(4):
        study = tune(12, seed, cube, lambda point: -math.dist(point, [0.5] * 3))
        asked = [ask(study, seed, cube)[1] for _ in range(4)]
        assert min(math.dist(*pair) for pair in combinations(asked, 2)) > 0.08


def test_no_settings_are_tried_twice_while_others_are_left():
    def grid(trial):
        return {"a": trial.suggest_int("a", 1, 8), "b": trial.suggest_categorical("b", CHOICES)}

    points = [tuple(each.values()) for each in params_of(tune(34, 0, grid, lambda params: params["a"]))]
    assert len(set(points[:30])) == 30


def conditional(trial):
    params = {"mode": trial.suggest_categorical("mode", ["plain", "sized", "rated"])}
    if params["mode"] == "sized":
        params["size"] = trial.suggest_int("size", 2, 20, step=3)
    if params["mode"] == "rated":
        params["rate"] = trial.suggest_float("rate", 0.1, 0.9, step=0.1)
    return params


@pytest.mark.parametrize("seed", range(3))
def test_a_conditional_space_with_steps_is_used_up_before_a_point_is_repeated(seed):
    tried = params_of(tune(1 + 7 + 9 + 1, seed, conditional, lambda params: -sum(list(params.values())[1:])))
    # Trial 0 may come twice: it is taken for a baseline, whose missing settings need not be inactive.
    sampled = tried[1:] if tried[0] in tried[1:17] else tried[:17]
    assert sorted(each["size"] for each in sampled if "size" in each) == [2, 5, 8, 11, 14, 17, 20]
    assert sorted(each["rate"] for each in sampled if "rate" in each) == pytest.approx(np.arange(1, 10) / 10)


def test_a_setting_is_learnt_from_trials_that_each_lack_another():
    def branches(trial):
        side = trial.suggest_categorical("side", ["left", "right"])
        return {"side": side, "x": trial.suggest_float("x", 0, 1), "own": trial.suggest_float(side, 0, 1)}

    def objective(params):
        return -math.hypot(params["x"] - 0.3, params["own"] - 0.8) - 0.3 * (params["side"] == "left")

    for seed in range(3):
        values = [trial.value for trial in tune(30, seed, branches, objective).trials]
        assert median(values[-10:]) > -0.15  # about one random point in 28 is so near


def test_settings_that_a_choice_switches_off_do_not_make_that_choice_look_unexplored():
    def switched(trial):
        if trial.suggest_categorical("on", [False, True]):
            return [trial.suggest_float(name, 0, 1) for name in "xyz"]
        return [trial.suggest_float("x", 0, 1), 2, 2]

    tried = params_of(tune(30, 0, switched, lambda point: -math.dist(point, [0.5] * 3)))
    assert sum(not each["on"] for each in tried[START_TRIALS + 1 :]) <= 3


def test_it_finds_two_choices_that_are_poor_alone_and_best_together():
    def suggest(trial):
        numbers = [trial.suggest_float(name, 0, 1) for name in "wxyz"]
        return numbers, [trial.suggest_categorical(name, [0, 1, 2][:size]) for name, size in (("a", 3), ("b", 2))]

    def objective(params):
        numbers, choices = params
        distance = math.dist(numbers, [0.7] * 4)
        return -distance + (0.5 if choices == [0, 0] and distance < 0.45 else -choices.count(0))

    assert sum(tune(50, seed, suggest, objective).best_value > 0 for seed in range(8)) >= 6


@pytest.mark.parametrize("trials", [3, 20])
def test_after_refusals_it_leaves_the_refused_region(trials):
    for seed in range(3):
        study = tune(1, seed, line, lambda params: 0.0)
        for x in np.linspace(0.1, 0.6, trials):
            study.add_trial(create_trial(params={"x": x}, distributions={"x": FloatDistribution(0, 1)}, value=x))
        refused = 0
        while (asked := ask(study, seed, line))[1]["x"] > 0.6:
            study.tell(asked[0], state=TrialState.FAIL)
            refused += 1
            assert refused < 10


def test_it_follows_the_values_and_not_the_means_of_the_scores():
    study = optuna.create_study(direction="maximize")
    for x in np.linspace(0, 1, 20):
        point = {"params": {"x": x}, "distributions": {"x": FloatDistribution(0, 1)}}
        study.add_trial(create_trial(**point, value=-abs(x - 0.3), user_attrs={"scores": [x, x]}))
    assert ask(study, 0, line)[1]["x"] == pytest.approx(0.3, abs=0.1)


def test_the_number_of_threads_does_not_change_a_choice():
    study = optuna.create_study(direction="maximize", sampler=optuna.samplers.RandomSampler(0))
    study.optimize(lambda trial: peak(mixed(trial)), MAX_MODELLED)

    def choices(threads):
        copy = optuna.create_study(direction="maximize")
        copy.add_trials(study.trials)
        with threadpool_limits(threads):
            return ask(copy, 0, mixed)[1]

    assert choices(1) == choices(2)


def test_equal_scores_keep_the_search_spread_out():
    xs = [each["x"] for each in params_of(tune(3 * START_TRIALS + 1, 0, line, lambda params: 14.5))[1:]]
    assert set(np.histogram(xs, START_TRIALS, (0, 1))[0]) <= {2, 3, 4}  # 3, but where a repeat was drawn anew


def test_a_long_study_is_modelled_by_a_bounded_number_of_trials(monkeypatch):
    study, sizes = optuna.create_study(direction="maximize"), []
    for x in np.random.default_rng(0).random(2000):
        space, score = {"x": FloatDistribution(0, 1)}, -abs(x - 0.3)
        study.add_trial(create_trial(params={"x": x}, distributions=space, value=score, user_attrs={"scores": [score]}))
    monkeypatch.setattr(
        model_sampler, "fit", lambda points, *rest: sizes.append(len(points)) or gaussian_process.fit(points, *rest)
    )
    assert ask(study, 0, line)[1]["x"] == pytest.approx(0.3, abs=0.02)
    assert sizes == [MAX_MODELLED]


def test_the_process_finds_the_function_the_noise_and_the_column_that_does_not_matter():
    rng = np.random.default_rng(0)
    points, fresh, repeats = rng.random((100, 2)), rng.random((50, 2)), rng.choice([1.0, 9.0], 100)
    values = np.sin(6 * points[:, 0]) + rng.normal(0, 0.3 / np.sqrt(repeats))
    process = gaussian_process.fit(points, values, repeats, np.array([False, False]))
    mean, deviation = process.predict(fresh)
    errors = abs(mean - np.sin(6 * fresh[:, 0]))
    assert errors.max() < 0.2 and fmean(errors < 2 * deviation) > 0.8 and deviation.max() < 0.2
    assert process.noises * repeats == pytest.approx(0.09, rel=0.4)
    assert process.own_variances[0] > 5 * process.own_variances[1]


def test_a_point_that_scores_as_predicted_lessens_the_doubt_there_and_moves_no_prediction():
    points, gap = np.array([[0.0], [0.1], [1.0]]), np.array([[0.5], [0.8]])
    process = gaussian_process.fit(points, np.array([-1.0, 0, 1]), np.ones(3), np.array([False]))
    mean, deviation = process.predict(gap)
    new_mean, new_deviation = process.given(gap[:1], mean[:1]).predict(gap)
    assert new_mean == pytest.approx(mean)
    assert new_deviation[0] ** -2 == pytest.approx(deviation[0] ** -2 + 1 / process.noises[0])
