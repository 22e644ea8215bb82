"""A comparison's sentences, tables, figures and page, on runs whose results are known."""

import csv
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.text import Text
from playwright.sync_api import expect
from scipy import stats

from kcolor import Budget
from kcolor.pipeline.archive.contents import Contents
from kcolor.pipeline.report.comparison.figures import comparison_figure
from kcolor.pipeline.report.comparison.files import ioh_files, table_files
from kcolor.pipeline.report.comparison.page import comparison_page
from kcolor.pipeline.report.comparison.tables import latex, summary_table
from kcolor.pipeline.report.comparison.tables import tests_table as table_of_tests
from kcolor.pipeline.report.comparison.words import fairness, finding, remarks, target_words
from kcolor.pipeline.report.plots import mean_k
from kcolor.pipeline.report.site.site import write_experiments
from kcolor.pipeline.study.comparison.measures import Unit
from kcolor.pipeline.tracking.description import description_tags
from kcolor.pipeline.tracking.names import DESCRIPTION
from kcolor.pipeline.tracking.publishing import ParentRun
from kcolor.render.image import figure_bytes
from tests.pipeline.test_statistics import outcomes, results, run


def changed(found, **fields):
    """The same runs, of a comparison with other fields."""
    return replace(found, sections=[replace(s, comparison=replace(s.comparison, **fields)) for s in found.sections])


def arm(k, seeds=8, steps=100):
    return [run(seed, (0, 1), (seed + 1, k), steps=steps) for seed in range(seeds)]


def sentence(control=None, **arms):
    found = results({9: {label: outcomes(*scores) for label, scores in arms.items()}}, control=control)
    return finding(found.sections[0], found)


def test_the_sentence_gives_each_arms_result_against_the_control():
    said = sentence("c", c=[12] * 8, up=[14] * 8, down=[11] * 8, near=[11, 13] * 4, same=[12] * 8, quick=[12.2] * 8)
    assert said == (
        "At n = 9, against the control c (mean k 12.00): up is better (14.00); down is worse (11.00); near is not "
        "shown to differ (12.00); same ties on every seed (12.00); quick is better (12.00, so in speed alone)."
    )


def test_a_lone_arm_has_its_mean_and_no_verdict():
    assert sentence(a=[12, 13] * 4) == "At n = 9, a alone has results: a mean k of 12.50."


def test_a_tie_has_no_leader():
    assert sentence(a=[12.3] * 8, b=[12.3] * 8) == "At n = 9, a and b tie."
    said = sentence(a=[12] * 8, b=[10] * 8, c=[12] * 8)
    assert said == "At n = 9, a and c tie for the best mean score. Each is shown to be better than b."


def test_a_leader_that_loses_its_test_is_said_to():
    assert sentence(a=[60] + [10] * 19, b=[11] * 20).endswith("But by the test, b is better than a.")


@pytest.mark.parametrize(
    ("steps", "said"),
    [
        ((1000, 1000), "Every arm had the same budget of steps"),
        ((200, 300), "The clock ended the runs, after 200 to 300 of their 1,000 steps"),
        ((200, 1000), "The clock ended 8 of 16 runs, after 200 to 200 of their 1,000 steps, so the arms had neither"),
    ],
)
def test_the_limit_that_ended_the_runs_is_named_and_no_curve_runs_past_them(steps, said):
    found = results({9: {"a": arm(5, steps=steps[0]), "b": arm(6, steps=steps[1])}})
    found = changed(found, budget=Budget(steps=1000, seconds=4))
    assert fairness(found).startswith(said)
    assert [line.get_xdata()[-1] for line in comparison_figure(found, "anytime").axes[0].lines] == list(steps)
    assert bool(comparison_page(found.sections[0], found, ParentRun("1", "run")).views) == (steps[0] == 1000)


@pytest.mark.parametrize(
    ("second", "budget", "differ"),
    [("anneal", Budget(steps=100), True), ("ga", Budget(steps=100), False), ("anneal", Budget(seconds=2), False)],
)
def test_every_table_says_when_steps_differ(second, budget, differ):
    arms = {"a": {"name": "rank_ga"}, "b": {"name": second}}
    found = changed(results({9: {"a": arm(5), "b": arm(6)}}), arms=arms, budget=budget)
    files = table_files(found)
    texts = [finding(found.sections[0], found), *re.findall(r"(?s)begin.tabular.*?end.tabular", files.pop("table.tex"))]
    for table in summary_table(found), table_of_tests(found):
        texts += [table.terminal_within(100), table.markdown()]
    assert ["differ between these solvers" in text for text in texts] == [differ] * 7
    for text in files.values():
        assert {row["steps_differ"] for row in csv.DictReader(text.splitlines())} == {str(int(differ))}


def test_the_default_target_is_explained_with_one_that_every_arm_reached():
    by_n = {9: {"a": arm(5), "b": arm(7)}, 12: {"a": arm(9), "b": arm(8)}}
    assert target_words(results(by_n).sections).endswith("set 'budget.target={9:5,12:8}', which every arm reached.")
    assert target_words(results(by_n, target=6).sections) == ""
    assert target_words(results({9: {"a": arm(5), "b": arm(5)}}).sections).endswith("that any run reached.")


def test_the_band_is_the_t_interval_of_the_mean_k():
    ks = [3, 4, 4, 7, 9]
    runs = [run(seed, (0, 1), (10, k)) for seed, k in enumerate(ks)]
    mean, margin = mean_k(runs, np.array([5, 50]), Unit.STEPS.of)
    low, high = stats.ttest_1samp(ks, 0).confidence_interval()
    assert (margin[0], mean[1] - margin[1], mean[1] + margin[1]) == pytest.approx((0, low, high))
    figure = comparison_figure(results({9: {"a": runs}}), "anytime")
    assert figure.axes[0].collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(high)
    assert not figure.get_supxlabel()


def test_labels_that_the_font_lacks_are_told_apart_in_figures():
    found = results({9: {"基线": arm(5), "调优": arm(6), "größer": arm(7)}})
    shown = ["arm 1", "arm 2", "größer"]
    assert [text.get_text() for text in comparison_figure(found, "ecdf").legends[0].texts] == shown
    assert [text.get_text() for text in comparison_figure(found, "k").axes[0].get_xticklabels()] == shown
    assert "In the figures, arm 1 is 基线 and arm 2 is 调优." in remarks(found)


def test_a_matplotlibrc_sends_no_label_through_tex():
    found = results({9: {"50% & #1": arm(5), "a_b^": arm(6)}})
    plain = figure_bytes(comparison_figure(found, "k"))
    with rc_context({"text.usetex": True}):
        figure = comparison_figure(found, "k")
        assert figure_bytes(figure)[:24] == plain[:24]  # a PNG of the same size
    assert not any(text.get_usetex() for text in figure.findobj(Text))


@pytest.mark.parametrize("labels", [("w0.1", "w0_1"), ("ga", "GA"), ("a" + "x" * 100, "b" + "x" * 100), ("基", "调")])
def test_two_labels_never_share_a_folder_of_ioh(labels):
    files = ioh_files(results({9: {label: arm(5) for label in labels}}))
    named = {path.lower(): json.loads(text)["algorithm"]["name"] for path, text in files.items() if ".json" in path}
    assert tuple(named.values()) == labels


def test_latex_has_true_signs_in_numbers_alone():
    text = latex(results({9: {"w-1": arm(5, seeds=20), "b": arm(6, seeds=20)}}))
    assert r"w-{}1 & b & $-$1.00 [$-$1.00, $-$1.00] & $-$1.00 & 1.9$\cdot10^{-6}$ & b" in text
    assert "5--5" in text and "$K_n$" in text


def test_a_description_points_to_the_tests_that_it_has_no_room_for():
    found = results({9: {f"a{place}": arm(place + 2) for place in range(7)}})
    description = comparison_page(found.sections[0], found, ParentRun("1", "run")).description
    assert "artifacts/tests.csv) has the 21 rows" in description and "Holm" not in description


def test_a_description_that_a_user_saves_late_is_still_true_and_the_next_page_replaces_it():
    parent, tags, texts = ParentRun("1", "run"), {}, []
    for seeds, arms in (8, (12, 13)), (16, (13, 12)):
        found = results({9: {"a": arm(arms[0], seeds), "b": arm(arms[1], seeds)}})
        for so_far in None, found:
            ours = comparison_page(found.sections[0], so_far, parent).run_tags(parent)[DESCRIPTION]
            tags = description_tags(ours, tags)
            texts.append(tags[DESCRIPTION])
    running, first, extending, last = texts
    assert running == extending and "best" not in running and running.endswith("in result.md.")
    assert "After 16 runs in all: At n = 9, b is best" in first and first.endswith("always in result.md.")
    assert "After 32 runs in all: At n = 9, a is best" in last
    for stale in running, first:
        assert description_tags(last, tags | {DESCRIPTION: f"{stale} Mine."})[DESCRIPTION] == f"{last}\n\nMine."


@pytest.mark.slow
def test_the_page_on_a_phone_has_whole_labels_both_arms_and_panels_at_their_size(page, tmp_path):
    labels = [f"the_rank_ga_without_its_crossover_at_a_rate_of_0.{digit}" for digit in (1, 2)]
    by_n = {n: {label: arm(n + place) for place, label in enumerate(labels)} for n in (9, 12)}
    by_n[12][labels[1]].pop()
    found = results(by_n)
    found.sections[1] = replace(found.sections[1], plan=found.sections[0].plan)
    write_experiments(tmp_path, Contents([], [found]))
    page.set_viewport_size({"width": 390, "height": 700})
    page.goto((tmp_path / "index.html").as_uri())
    expect(page.locator("li")).to_contain_text("interrupted")
    page.locator("li a").click()
    expect(page.locator("#findings li").last).to_contain_text("interrupted after 15 of 16 runs")
    page.locator("#tests td").last.scroll_into_view_if_needed()
    for cell in page.locator("#tests td").all():
        expect(cell).to_be_in_viewport(ratio=0.99)
    assert page.evaluate("[...document.querySelectorAll('html, td, .wide')].every(e => e.scrollWidth <= e.clientWidth)")
    page.wait_for_load_state()
    assert min(page.evaluate("[...document.images].map(image => image.width / image.naturalWidth)")) > 0.85
