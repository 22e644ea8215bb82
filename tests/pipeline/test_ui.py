"""A study's pages in MLflow's own UI, as `kcolor ui` serves them to a real browser."""

import re
import signal

import psutil
import pytest
import requests
from playwright.sync_api import expect

from kcolor import pipeline
from tests.conftest import KCOLOR
from tests.pipeline.harness import all_gone, background, background_kcolor, client_of, free_port, wait_for
from tests.pipeline.servers import read_only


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
        said = wait_for(lambda: "ssh -N -L" in ui.log.read_text() and ui.log.read_text())
        assert said.startswith("Open\n") and "--host" not in said
        assert requests.get(f"{root}health", timeout=60).ok  # it answers as soon as the links are there
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.route(lambda url: not url.startswith(root), lambda route: route.abort())
        page.add_init_script("localStorage['mlflow.assistant.fab.autoOpenedOnFirstLoad_v1'] = 'true'")
        page.set_default_timeout(90_000)
        page.goto(link)
        verdict = page.get_by_text("gain: +3.00").first
        expect(verdict).to_be_in_viewport(ratio=1, timeout=90_000)
        assert verdict.evaluate("cell => cell.scrollWidth <= cell.clientWidth")
        page.get_by_text("n=14 study").first.click()
        description = page.get_by_test_id("note-editor-preview-content")
        expect(description.get_by_text("Best k = 13.")).to_be_in_viewport(timeout=90_000)
        page.wait_for_function("document.querySelector('[data-testid=note-editor-preview-content] img').naturalWidth")
        assert "kcolor.written" not in page.inner_text("body")
        page.get_by_text("Show more").wait_for()
        hrefs = []
        for name in "Result in full", "Mean curves", "Trials", "Heat map":
            link = description.get_by_role("link", name=name)
            link.click(trial=True, timeout=20_000)  # nothing lies over it, though the description is folded
            hrefs.append(link.get_attribute("href"))
        report, curves, trials, _ = hrefs
        page.goto(root + report)
        expect(page.get_by_role("row", name="a 0 1 1 only matters")).to_be_visible(timeout=90_000)

        page.goto("about:blank")
        page.goto(root + curves)
        ends = """() => {
            const plots = [...document.querySelectorAll('.js-plotly-plot')];
            const isCurve = line => line.y?.length > 20 && line.x[0] < line.x.at(-1);  // a band's outline turns back
            const lines = (plots[0]?.data ?? []).filter(isCurve).map(line => [...line.y]);
            return lines.length > 1 && lines;
        }"""
        lines = page.wait_for_function(ends).json_value()
        assert sorted({line[-1] for line in lines}) == [10, 13] and all(line == sorted(line) for line in lines)

        colors = page.evaluate("document.querySelector('.js-plotly-plot').data.map(line => line.marker?.color)")
        assert {color[:7] for color in colors if color} == {"#137dae", "#be501e"}  # MLflow's nearest to our own
        legend = page.get_by_text("(k_curve)").all_inner_texts()
        assert sorted(entry.split()[0] for entry in legend) == ["default", "tuned"]

        page.reload()  # which loses the charts; the menu lists the view, and its link brings them back
        page.get_by_role("button", name="mean curves").click()
        expect(page.get_by_role("menu")).to_contain_text("the studies")
        page.keyboard.press("Escape")
        page.goto(root + curves)
        assert page.wait_for_function(ends).json_value()
        expect(page.get_by_text("Press Load more")).to_be_visible(timeout=60_000)

        page.goto("about:blank")
        page.goto(root + trials)
        for axis in "solver.a", "solver.b", "trial_won", "trial_mean_score":
            page.locator(".parcoords").get_by_text(axis).first.wait_for()
        page.close()
        processes = psutil.Process(ui.pid).children(recursive=True)
        ui.send_signal(signal.SIGHUP)
        assert ui.wait(60) == 130
        wait_for(lambda: all_gone(processes), 20)


@pytest.mark.long
def test_the_ui_starts_on_a_deleted_experiment_and_says_how_to_restore_it(store, tmp_path):
    client_of(store).delete_experiment("1")
    with background_kcolor("ui", "--port", free_port(), cwd=tmp_path) as ui:
        assert links_of(ui) and "mlflow experiments restore --experiment-id 1" in ui.log.read_text()


@pytest.mark.slow
def test_the_ui_shows_a_read_only_store_that_has_moved(old_store, tmp_path):
    with (
        read_only(old_store) as powerless,
        background(*powerless, KCOLOR, "ui", "--port", free_port(), cwd=tmp_path) as ui,
    ):
        wait_for(lambda: ui.poll() is not None or "ssh" in ui.log.read_text())
        assert ui.poll() is None and "is read-only" in ui.log.read_text(), ui.log.read_text()
        root = links_of(ui)[0].partition("#")[0]
        query = {"experiment_ids": ["1"], "filter": "tags.`kcolor.role` = 'study'"}
        (run,) = requests.post(f"{root}api/2.0/mlflow/runs/search", json=query, timeout=60).json()["runs"]
        wanted = {"run_uuid": run["info"]["run_id"], "path": "best_coloring.json"}
        assert requests.get(f"{root}get-artifact", params=wanted, timeout=60).json()["n"] == 9
        ui.terminate()
        assert ui.wait() == 130
