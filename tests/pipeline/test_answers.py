"""A study's answers, on made-up runs with a planted truth. The benchmark `calibration` has many more seeds."""

import csv
import io
import json
import random
from dataclasses import replace
from math import inf, log

import pytest

from kcolor.pipeline.config.dimension import Dimension
from kcolor.pipeline.report.study.answer_figures import across_figure, responses_figure
from kcolor.pipeline.report.study.answers import (
    COLUMNS,
    across_json,
    across_sentences,
    answer_rows,
    answer_sentences,
    answers_table,
    transfer_rows,
)
from kcolor.pipeline.report.table import csv_text
from kcolor.pipeline.store.records import RunFailure
from kcolor.pipeline.study.answers.across import most_runs_across
from kcolor.pipeline.study.answers.one_n import most_runs
from kcolor.pipeline.study.answers.probes import Loss
from kcolor.render.image import figure_bytes
from tests.pipeline.planted import TRUTHS, UNIT, PlantedStudy, Truth, moving, near, peak


def studied(truth, seeds=40, noise=0.05, **options):
    return PlantedStudy(TRUTHS.get(truth) if isinstance(truth, str) else truth, 0, seeds, noise, **options).finish()


def one_setting(dimension, winner, default, loss, **options):
    return Truth(lambda n, p: loss(p["x"]), lambda n, rng: {"x": winner}, {"x": dimension}, {"x": default}, **options)


def curve_of(truth, **options):
    return studied(truth, **options).answers[0].curves["x"]


def failing(truth, fails):
    study = PlantedStudy(truth, noise=0.05)
    assert not study.ask(lambda probe: RunFailure("no") if fails(probe) else study.run(probe))
    return study


def all_rows(study):
    return repr(([answer_rows(each) for each in study.answers], study.across and transfer_rows(study.across)))


# A rate, a default that is no number, whole numbers with a limit, and choices of both kinds.
MIXED = Truth(
    loss=lambda n, p: (
        (1 if p["rate"] is None else max(0, abs(log(float(p["rate"][:-2]) / 5)) - 1)) + (p["$kind"] == "=b") * 2
    ),
    winner=lambda n, rng: {"rate": "4/G", "size": n, "$kind": "a", "weight": 0.0},
    space={
        "rate": Dimension(1.1, 50.0, log=True, genes=66),
        "size": Dimension(3, 24, log=True),
        "$kind": Dimension(choices=["a", "=b", None]),
        "weight": Dimension(choices=[0.0, 1e-6, 0.01]),
    },
    baseline={"rate": None, "size": 20, "$kind": "=b", "weight": 1e-6},
    ns=(10, 12),
    accepts=lambda n, point: point["size"] >= 3,
)


@pytest.mark.parametrize(
    ("low", "high", "verdict"),
    [
        (0.1, 0.3, "worse"),
        (0.1, 0.2, "as good"),
        (-0.2, -0.1, "as good"),
        (-0.3, -0.1, "better"),
        (-3, 0.2, "as good"),
        (-0.1, 0.3, "undecided"),
    ],
)
def test_a_verdict_follows_from_the_interval(low, high, verdict):
    assert Loss((low + high) / 2, low, high, 8, 0.25).verdict == verdict


@pytest.mark.parametrize("name", TRUTHS)
def test_no_claim_is_false_and_the_runs_stay_within_their_allowance(name):
    study = studied(name, seeds=20, noise=0.3)
    assert not study.false_claims() - {"interval"}
    ns = len(study.questions)
    assert len(study.runs) <= ns * (2 * 20 + most_runs(20, 3)) + (most_runs_across(20, ns) if ns > 1 else 0)


def test_a_plateau_has_its_ends_and_an_idle_setting_does_not_matter():
    study = studied("a plateau")
    answers = study.answers[0]
    assert [each.importance for each in answers.curves.values()] == ["matters", "does not matter", "does not matter"]
    x, idle = answers.curves["x"], answers.curves["idle"]
    assert [x.good[0], x.good[-1]] == pytest.approx([0.27, 0.73], abs=0.1)
    assert (idle.good[0], idle.good[-1]) == (0, 1)
    assert x.responses[0].loss.seeds < 12 < 24 < idle.responses[0].loss.seeds  # a clear loss needs few seeds
    assert answers.is_settled
    assert answer_sentences(answers)[1:] == [
        "y and idle do not matter: every value tried is within 0.25 of the winner."
    ]


def test_a_peak_between_a_winner_and_an_end_that_tie_is_found():
    curve = curve_of(one_setting(UNIT, 0.0, 0.0, peak))
    assert curve.importance == "matters"
    assert min(curve.responses, key=lambda each: each.loss.value).value == 0.5


def test_a_few_seeds_that_all_tie_decide_nothing():
    answers = studied("all idle", seeds=4, noise=0).answers[0]
    assert {each.importance for each in answers.curves.values()} == {"undecided"}
    assert answer_sentences(answers) == ["Still undecided: whether x, y and idle matter."]


@pytest.mark.parametrize("objective", ["score", "area", "target"])
def test_one_colour_is_found_in_noise_and_is_the_effect(objective):
    answers = studied("a step of one colour", noise=0.5, objective=objective).answers[0]
    assert [each.importance for each in answers.curves.values()] == ["matters", "undecided", "undecided"]
    rows = answer_rows(answers)
    effect = rows["effects.csv"][0]
    response = next(row for row in rows["responses.csv"] if (row["setting"], row["value"]) == ("x", 0.1))
    assert effect["low"] < 4 * answers.question.margin < effect["high"]
    assert all(effect[column] == response[column] for column in ("setting", "loss", "low", "high"))


def test_an_optimum_beyond_the_range_is_reported_and_one_at_its_end_is_not():
    answers = studied("an optimum beyond").answers[0]
    assert answers.curves["x"].better_beyond.value == 1.5
    assert "the space is too narrow, since 1.5 gains 1." in answer_sentences(answers)[0]
    at_the_end = curve_of("an optimum at the end")
    assert at_the_end.responses[-1].value > 1 and at_the_end.better_beyond is None


def test_a_limit_is_no_edge():
    truth = one_setting(Dimension(3, 24, log=True), 3, 20, log, accepts=lambda n, point: point["x"] >= 3)
    study = studied(truth)
    assert min(probe.point["x"] for probe in study.runs) == 3
    assert study.answers[0].curves["x"].better_beyond is None


def test_a_failure_beyond_the_range_marks_a_limit():
    curve = failing(TRUTHS["an optimum beyond"], lambda probe: probe.point["x"] > 1.2).answers[0].curves["x"]
    assert curve.better_beyond.value == curve.responses[-1].value == 1.125


def test_a_failure_within_the_range_leaves_out_the_value_and_one_of_the_winner_its_seed():
    def fails(probe):
        return probe.point["x"] > 0.8 or (probe.point["x"] == 0.5 and probe.index == 0)

    curve = failing(one_setting(UNIT, 0.5, 0.1, lambda x: float(x < 0.3)), fails).answers[0].curves["x"]
    assert 0.7 < curve.good[-1] == curve.responses[-1].value <= 0.8
    assert curve.default.loss.seeds == 8


def test_a_winner_that_is_no_number_stands_beside_the_range():
    curve = curve_of(one_setting(UNIT, None, None, lambda x: 0 if x is None else float(x < 0.6)))
    assert (curve.tuned, curve.importance) == (None, "matters")
    assert [curve.good[0], curve.good[-1]] == pytest.approx([0.6, 1], abs=0.1)


@pytest.mark.parametrize(
    ("loss", "verdict"),
    [
        (lambda n, p: peak(p["x"], p["y"]), "interact"),
        (lambda n, p: peak(p["x"], 1 - p["y"]), "interact"),
        (lambda n, p: float(abs(p["x"] - p["y"]) > 0.15), "interact"),
        (lambda n, p: peak(p["x"]) + peak(p["y"]), "no interaction shown"),
        (lambda n, p: (1 + peak(p["x"])) * (1 + peak(p["y"])), "no interaction shown"),  # the best values stay
        (lambda n, p: min(1, peak(p["x"]) + peak(p["y"])), "no interaction shown"),
    ],
)
def test_settings_interact_if_the_best_value_of_one_depends_on_the_other(loss, verdict):
    answers = studied(Truth(loss, near())).answers[0]
    assert answer_rows(answers)["interactions.csv"] == [{"first": "x", "second": "y", "verdict": verdict}]
    assert answers.interactions[0].was_tried


def test_one_winner_serves_an_optimum_that_stays():
    study = studied("a fixed optimum")
    across = study.across
    assert (across.verdict, across.depends_on_n, len(across.transfers)) == ("one setting serves all n", [], 6)
    assert across.for_any_n() == (next(each.winner for each in study.questions if each.n == across.serving_n), {})


def test_the_setting_whose_optimum_moves_depends_on_n_and_a_poorly_tuned_one_does_not():
    across = studied("a moving optimum", seeds=80).across
    assert json.loads(json.dumps(across_json(across))) == {
        "verdict": "n matters",
        "depends_on_n": ["x"],
        "serving_n": None,
    }
    constants, by_n = across.for_any_n()
    assert constants == pytest.approx({"y": 0.5, "idle": 0.5}, abs=0.1)
    assert by_n == {"x": pytest.approx({n: moving(n) for n in (10, 20, 30)}, abs=0.1)}
    assert across_sentences(across)[1].startswith("x depends on n: its good range is ")


def test_a_winner_that_is_refused_at_another_n_does_not_serve_it():
    truth = Truth(lambda n, p: 0, lambda n, rng: {"x": n}, {"x": Dimension(1, 30)}, {"x": 1}, ns=(10, 20))
    study = studied(replace(truth, accepts=lambda n, point: point["x"] <= n))
    assert all(probe.point["x"] <= probe.n for probe in study.runs)
    assert study.across.serving_n == 10
    refused = transfer_rows(study.across)[1]
    assert (refused["tuned_at"], refused["loss"], refused["seeds"], refused["verdict"]) == (20, inf, 0, "worse")


def test_without_successes_all_is_undecided_and_no_more_seeds_are_spent_or_advised():
    study = studied(Truth(lambda n, p: 20, near(), ns=(10, 20)), objective="target")
    assert max(probe.index for probe in study.runs) < 10
    assert answer_sentences(study.answers[0]) + across_sentences(study.across) == [
        "Whether x, y and idle matter is undecided, since no run reached the target.",
        "Whether n matters is undecided for n = 10 and 20, since no run reached the target.",
    ]


def test_the_order_in_which_runs_end_changes_nothing():
    at_once, rng = studied("a moving optimum", seeds=8), random.Random(0)
    study = PlantedStudy(at_once.truth, 0, 8, at_once.noise)
    while wanted := study.ask(study.runs.get):
        study.runs |= {probe: study.run(probe) for probe in rng.sample(wanted, min(len(wanted), 25))}
    assert study.runs == at_once.runs
    assert all_rows(study) == all_rows(at_once)


def test_more_seeds_reuse_the_runs_and_settle_the_rest():
    few, many = (studied("a plateau", seeds) for seeds in (8, 40))
    assert len(few.runs.keys() & many.runs.keys()) >= 0.8 * len(few.runs)
    assert many.answers[0].is_settled and not few.answers[0].is_settled


@pytest.mark.parametrize("seeds", [0, 1])
def test_with_fewer_than_two_seeds_nothing_runs(seeds):
    study = studied("a moving optimum", seeds)
    assert not study.runs and study.across.verdict == "undecided"


def test_rates_null_and_choices_are_shown_as_a_config_spells_them():
    answers = studied(MIXED).answers[0]
    table = {row[0]: row[1:] for row in answers_table(answers).rows}
    assert table["$kind"] == ["=b", "a", "a, null", "matters"]
    assert table["size"] == ["20", "10", "3 to 24", "does not matter"]
    assert table["rate"][:2] == ["null", "4/G"]
    text = csv_text(answer_rows(answers)["ranges.csv"], COLUMNS["ranges.csv"])
    rate, _, kind, weight = csv.DictReader(io.StringIO(text))
    ends = [answers.question.space["rate"].position(rate[end]) for end in ("good_from", "good_to")]
    assert ends == pytest.approx([0.07, 0.72], abs=0.1) and rate["good_to"].endswith("/G")
    assert (kind["good_from"], kind["good_choices"]) == ("", "a null")
    assert (weight["good_from"], weight["good_to"]) == ("0.0", "0.01")


def test_the_figures_draw_what_was_measured():
    study = studied("a moving optimum")
    curve = study.answers[0].curves["x"]
    panel = next(axes for axes in responses_figure(study.answers[0]).axes if axes.get_title() == "x: matters")
    marks = [(*line.get_xdata(), *line.get_ydata()) for line in panel.lines if line.get_marker() != "None"]
    assert marks == [(each.value, each.loss.value) for each in curve.responses]
    panel = across_figure(study.across).axes[0]
    assert panel.get_title() == "x: depends on n"
    bars = [each.get_segments()[0].tolist() for each in panel.collections]
    assert bars == [[[n, each.good[0]], [n, each.good[-1]]] for n, each in study.across.curves_of("x").items()]


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["score", "target"])
def test_the_figures_take_any_kind_of_setting_and_infinite_losses(objective):
    study = studied(replace(MIXED, loss=lambda n, p: 10 * MIXED.loss(n, p)), objective=objective)
    for figure in responses_figure(study.answers[0]), across_figure(study.across):
        assert figure_bytes(figure).startswith(b"\x89PNG")
        labels = {text.get_text() for axes in figure.axes for text in axes.get_xticklabels() + axes.get_yticklabels()}
        assert {"null", "=b", "10/G", "1e-06"} <= labels
