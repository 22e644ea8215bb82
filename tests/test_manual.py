"""The manual's links, and its tables of records. `python -m tests.test_manual` writes those anew."""

import re
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from kcolor import Problem
from kcolor.model.indices import INDICES
from kcolor.pipeline.report.records import records_table
from kcolor.pipeline.report.site.proofs import proof_page
from kcolor.pipeline.report.table import csv_line
from kcolor.records.store import record_orders

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/**/*.md"))]


def table_of(index):
    table = records_table(record_orders(Problem(index)), Problem(index))
    return "".join(csv_line(cell.removeprefix("+") for cell in row) for row in [table.heading, *table.rows])


def links_of(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text("utf-8"))
    return [url for url in map(urlsplit, re.findall(r'(?:\]\(|src=")([^)"\s]+)', prose)) if not url.scheme]


@pytest.mark.parametrize("index", INDICES)
def test_the_tables_hold_the_records(index):
    held = (ROOT / f"docs/results/{index}.csv").read_text("utf-8")
    assert held == table_of(index), "run `python -m tests.test_manual`"


def test_no_link_is_dead_and_every_page_is_linked():
    anchors = {page: {each.anchor for each in proof_page("", page.read_text("utf-8"), []).headings} for page in PAGES}
    reached, dead = {ROOT / "README.md"}, []
    for page in PAGES:
        for url in links_of(page):
            target = (page.parent / url.path).resolve() if url.path else page
            reached.add(target)
            if not target.exists() or (url.fragment and url.fragment not in anchors[target]):
                dead.append(f"{page.name}: {url.geturl()}")
    assert dead == []
    assert {path for path in ROOT.glob("docs/**/*") if path.is_file()} - reached == set()


if __name__ == "__main__":
    for name in INDICES:
        (ROOT / f"docs/results/{name}.csv").write_text(table_of(name), "utf-8")
