import re
import subprocess
import sys

import pytest
from kcolor.pipeline.tuning.summary import load_studies
from playwright.sync_api import expect

from kcolor import load
from kcolor.bounds.literature import PUBLIC_RECORD
from kcolor.catalog.known import known_bounds
from kcolor.records import best_known
from tests.conftest import run_kcolor

NAME = "a <img src=x> & ../b"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A real store with one small study, and its report."""
    folder = tmp_path_factory.mktemp("report")
    study = [f"study.name='{NAME}'", "study.trials=6", "study.seeds=1", "study.validation_seeds=2"]
    run_kcolor("sweep", "n=7", *study, "budget.steps=2000", "workers=1", "tracking.dir=store", cwd=folder)
    assert "with 1 study" in run_kcolor("report", "--out", "site", "--store", "store", cwd=folder).stdout
    return folder


def test_every_link_leads_to_a_file_of_the_site(folder):
    site = (folder / "site").resolve()
    pages = list(site.rglob("index.html"))
    links = [
        (page.parent / link).resolve()
        for page in pages
        for link in re.findall('(?:href|src)="(?!#|data:)([^"]+)', page.read_text("utf-8"))
    ]
    assert set(links) == {path for path in site.rglob("*") if path.is_file()}


def test_the_published_checker_accepts_the_published_records(folder):
    names = [f"certificates/n{n:02}.json" for n in range(2, 65)]
    printed = subprocess.check_output([sys.executable, "-I", "-S", "check.py", *names], cwd=folder / "site", text=True)
    assert printed.splitlines() == [f"{name}: n={n} k={best_known(n).k} valid" for n, name in enumerate(names, 2)]


def test_the_table_of_record(folder, page):
    page.goto((folder / "site/index.html").as_uri())
    rows = [known_bounds(n) for n in range(2, 65)]
    expect(page.locator("#record .lower")).to_have_text([str(row.lower.value) for row in rows])
    expect(page.locator("#record .upper")).to_have_text([str(row.upper.value) for row in rows])
    expect(page.locator("#n30")).to_contain_text(f"+{best_known(30).k - PUBLIC_RECORD[30]}")
    expect(page.locator("#n30")).to_contain_text("(printed 106) 108")
    page.locator("#n7").get_by_text("view").click()
    expect(page.locator("#verdict")).to_contain_text("ψc(7) ≥ 10")


def test_the_page_of_a_study(folder, page):
    [summary] = load_studies(folder / "store")
    page.goto((folder / "site/index.html").as_uri())
    page.get_by_role("link", name=NAME).click()
    page.wait_for_load_state()
    expect(page.locator("h1")).to_have_text(f"Study {NAME}")
    expect(page.locator("#comparison tbody td").last).to_have_text(summary.verdict)
    shown = [float(cell) for cell in page.locator("#tuned tbody td").all_inner_texts()]
    assert shown == pytest.approx(list(summary.tuned_values.values()), rel=0.01)
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 4
    [certificate] = (folder / "site/studies").glob("*/n07.json")
    assert load(certificate) == summary.best


def test_a_missing_store_gives_the_table_and_is_not_made(kcolor, tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/index.html").write_text('<meta name="generator" content="kcolor report">')  # an earlier report
    assert "with no studies" in kcolor("report", "--out", "site").stdout
    assert [path.name for path in tmp_path.iterdir()] == ["site"]
    assert 'id="n64"' in (tmp_path / "site/index.html").read_text("utf-8")


def test_somebody_elses_page_is_not_replaced(kcolor, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    assert "not part of a kcolor report" in kcolor("report", "--out", ".", status=2).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
