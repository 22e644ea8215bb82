"""A study's pages in MLflow's own UI, as `kcolor ui` serves them to a real browser."""

import re
import signal

import psutil
import pytest
import requests
from playwright.sync_api import expect

from kcolor import pipeline
from tests.pipeline.harness import all_gone, background_kcolor, client_of, free_port, wait_for


def links_of(ui):
    return wait_for(lambda: re.findall(r"http\S+", ui.log.read_text()))


@pytest.mark.slow
def test_the_links_lead_to_a_study_its_mean_curves_and_its_trials(here, browser):
    keys = "solver._target_=own.Toy", "space.params={a:{choices:[0,1]},b:{choices:[1,0]}}", "study.sampler=grid"
    pipeline.sweep(
        "n=14",
        *keys,
        "study.seeds=1",
        "study.validation_seeds=6",
        "budget.steps=100",
        "workers=1",
        "tracking.experiment=mine",
    )
    with background_kcolor("ui", "tracking.experiment=mine", "--port", free_port(), cwd=here) as ui:
        link = links_of(ui)[0]
        root = link.partition("#")[0]
        assert requests.get(f"{root}health", timeout=60).ok  # it answers as soon as the links are there
        page = browser.new_page(viewport={"width": 1500, "height": 950})
        page.route(lambda url: not url.startswith(root), lambda route: route.abort())
        page.add_init_script("localStorage['mlflow.assistant.fab.autoOpenedOnFirstLoad_v1'] = 'true'")
        page.set_default_timeout(90_000)
        page.goto(link)
        page.get_by_role("row").filter(has_text="gain: +3.00").first.wait_for()
        page.get_by_text("n=14 study").first.click()
        page.get_by_text("Best k = 13.").first.wait_for()
        expect(page.get_by_text("Best k = 13.").first).to_be_in_viewport()
        expect(page.get_by_role("row", name="a 0 1 +3.00")).to_be_attached()
        assert "[kcolor]" not in page.inner_text("body")
        curves, trials = (
            page.get_by_role("link", name=name).get_attribute("href") for name in ("mean curves", "their settings")
        )

        page.goto("about:blank")
        page.goto(root + curves)
        ends = """() => {
            const plots = [...document.querySelectorAll('.js-plotly-plot')];
            const isCurve = line => line.y?.length > 50 && line.x[0] < line.x.at(-1);  // a band's outline turns back
            const lines = (plots[0]?.data ?? []).filter(isCurve).map(line => [...line.y]);
            return lines.length > 1 && lines;
        }"""
        lines = page.wait_for_function(ends).json_value()
        assert sorted({line[-1] for line in lines}) == [10, 13] and all(line == sorted(line) for line in lines)

        page.goto("about:blank")
        page.goto(root + trials)
        for axis in "solver.a", "solver.b", "trial_mean_score":
            page.locator(".parcoords").get_by_text(axis).first.wait_for()
        page.close()
        processes = psutil.Process(ui.pid).children(recursive=True)
        ui.send_signal(signal.SIGHUP)
        assert ui.wait() == 130
        wait_for(lambda: all_gone(processes), 20)


@pytest.mark.long
def test_the_ui_starts_on_a_deleted_experiment_and_says_how_to_restore_it(store, tmp_path):
    client_of(store).delete_experiment("1")
    with background_kcolor("ui", "--port", free_port(), cwd=tmp_path) as ui:
        assert links_of(ui) and "mlflow experiments restore --experiment-id 1" in ui.log.read_text()
