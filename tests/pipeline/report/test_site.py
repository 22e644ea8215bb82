import html
import re
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from kcolor import best_known, load
from kcolor.api.known import known_bounds
from kcolor.bounds.literature import PUBLIC_RECORD
from kcolor.pipeline.archive.contents import Contents
from kcolor.pipeline.report.site.site import MANIFEST, write_report
from kcolor.proofs.refuted import LOGS
from tests.browser import shades
from tests.conftest import run_kcolor
from tests.pipeline.harness import contents_of

pytestmark = pytest.mark.slow

NAME = "a <img src=x> & ../b"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A real store with one small study, and its report."""
    folder = tmp_path_factory.mktemp("report")
    study = [f"study.name='{NAME}'", "study.trials=6", "study.seeds=1", "study.validation_seeds=2"]
    run_kcolor("sweep", "n=7", *study, "budget.steps=2000", "workers=1", "tracking.dir=store", cwd=folder)
    assert "with 1 study" in run_kcolor("report", "--out", "site", "--store", "store", cwd=folder).stdout
    return folder


def test_no_link_is_dead_and_every_file_is_linked(folder):
    site = (folder / "site").resolve()
    texts = {page: page.read_text("utf-8") for page in site.rglob("*.html")}
    reached, outside = set(), set()
    for page, text in texts.items():
        for url in map(urlsplit, re.findall('(?:href|src)="(?!data:)([^"]+)', text)):
            if url.scheme:
                outside.add(url.geturl())
                continue
            reached.add(target := (page.parent / url.path).resolve() if url.path else page)
            assert not url.fragment or f'id="{url.fragment}"' in texts[target], (page, url)
    assert reached == {path for path in site.rglob("*") if path.is_file()} - {site / MANIFEST}
    assert "https://arxiv.org/abs/2405.01811" in outside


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
    page.get_by_role("link", name="The table of record").click()
    expect(page.locator("#n7:target")).to_be_in_viewport()


def test_an_upper_bound_leads_to_its_proof_and_says_who_reviewed_it(folder, page):
    page.goto((folder / "site/index.html").as_uri())
    expect(page.locator(".caution")).to_contain_text("not peer-reviewed")
    expect(page.locator("#record .proof a:not(.log)")).to_have_text(
        [known_bounds(n).upper.source for n in range(2, 65)]
    )
    marked = page.locator("#record tr:has([title='not peer-reviewed']) th").all_inner_texts()
    assert marked == [str(n) for n in range(8, 65)]
    expect(page.locator("#record a.log")).to_have_count(len(LOGS))
    assert (folder / "site" / page.locator("#n12 a.log").get_attribute("href")).read_bytes() == LOGS[12].read_bytes()
    page.locator("#n12 .proof a:not(.log)").click()
    expect(page.locator(":target")).to_contain_text(re.compile("exhaustive search", re.IGNORECASE))
    expect(page.locator(".caution")).to_contain_text("not peer-reviewed")


def test_a_narrow_window_keeps_n_and_the_headings_in_view(folder, page):
    page.set_viewport_size({"width": 390, "height": 700})
    for path in [*folder.glob("site/studies/*/index.html"), folder / "site/proofs.html", folder / "site/index.html"]:
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, path
    page.locator("#n50 td").last.evaluate("cell => cell.scrollIntoView({block: 'center', inline: 'end'})")
    page.locator(".wide:has(#record)").evaluate("box => box.scrollIntoView({block: 'nearest'})")
    for cell in "#n50 td:last-child", "#n50 th", "#record thead th:text-is('n')", "#record th:has-text('Estimate')":
        expect(page.locator(cell)).to_be_in_viewport(ratio=0.9)


def test_the_dark_theme_keeps_figures_on_white(folder, page):
    page.emulate_media(color_scheme="dark")
    page.goto((folder / "site/index.html").as_uri())
    for text in "h1", "#n9":
        ground, _, lightest = shades(page.locator(text))
        assert ground < 60 and lightest > 200
    assert shades(page.locator("img").first)[0] == 255


def test_the_page_of_a_study(folder, page):
    [summary] = contents_of(folder / "store").studies
    page.goto((folder / "site/index.html").as_uri())
    page.get_by_role("link", name=NAME).click()
    page.wait_for_load_state()
    expect(page.locator("h1")).to_have_text(f"Study {NAME}")
    expect(page.locator("#comparison tbody td").last).to_have_text(summary.verdict)
    expect(page.locator("#findings")).to_contain_text("undecided")
    expect(page.locator("#settings-7 tbody tr")).to_have_count(len(summary.tuned_values))
    expect(page.locator("#settings-7 thead")).to_contain_text("good range")
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 4
    [certificate] = (folder / "site/studies").glob("*/n07.json")
    assert load(certificate) == summary.best
    page.goto(certificate.with_suffix(".html").as_uri())
    page.get_by_role("link", name="The study").click()
    expect(page.locator("h1")).to_have_text(f"Study {NAME}")


def test_a_report_without_the_study_drops_its_pages(folder, tmp_path):
    shutil.copytree(folder / "site", tmp_path / "site")
    write_report(tmp_path / "site", Contents([], []))
    assert not (tmp_path / "site/studies").exists()
    assert NAME not in html.unescape((tmp_path / "site/index.html").read_text("utf-8"))


def test_a_missing_store_gives_the_table_and_is_not_made(kcolor, tmp_path):
    assert "with no studies" in kcolor("report", "--out", "site").stdout
    assert [path.name for path in tmp_path.iterdir()] == ["site"]
    assert 'id="n64"' in (tmp_path / "site/index.html").read_text("utf-8")


def test_somebody_elses_page_is_not_replaced(kcolor, tmp_path):
    (tmp_path / "index.html").write_text("mine")
    assert "not as a report left it" in kcolor("report", "--out", ".", status=2).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
