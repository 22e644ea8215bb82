"""The commands and figures of the pages on files, solvers, hosts and records."""

import csv
import re
import shlex
from collections import Counter
from pathlib import Path

import pytest

from kcolor import Problem, best_known, save
from kcolor.api.upper import upper_bound
from kcolor.bounds.counting import smallest_class_bound
from kcolor.bounds.projective import line_packing_limit, point_count
from kcolor.io.hosts import problem_at
from kcolor.pipeline.cli.main import run_command
from kcolor.pipeline.config.compare_job import read_compare
from kcolor.pipeline.config.compose import compose
from kcolor.pipeline.config.jobs import read_solve
from kcolor.pipeline.config.prove_job import read_prove
from kcolor.pipeline.config.sweep_job import read_sweep
from kcolor.proofs.exact import decide
from tests.benchmarks.host_graphs import HALVES

DOCS = Path(__file__).parents[1] / "docs"
READERS = {"solve": read_solve, "sweep": read_sweep, "compare": read_compare, "prove": read_prove}


def text_of(page):
    return (DOCS / f"{page}.md").read_text("utf-8")


def blocks_of(page, language):
    return "".join(re.findall(rf"(?s)```{language}\n(.*?)```", text_of(page)))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [
        "reference/hosts",
        "reference/own-code",
        "reference/solvers",
        "results/arboricity",
        "results/exhaustive",
        "results/problems",
    ],
)
def test_the_keys_of_every_search_are_accepted(page):
    Path("own.py").write_text(blocks_of("reference/own-code", "python"), "utf-8")
    Path("swap.yaml").write_text(blocks_of("reference/own-code", "yaml"), "utf-8")
    save(best_known(34, index="arboricity"), "a.json")
    lines = [shlex.split(line, comments=True) for line in blocks_of(page, "sh").replace("\\\n", "").splitlines()]
    searches = [words[1:] for words in lines if words and words[1] in READERS]
    assert searches
    for command, *keys in searches:
        compose(command, keys, READERS[command])


@pytest.mark.slow
def test_the_commands_on_files_print_what_the_page_shows(capsys):
    save(best_known(9), "k9.graphml")
    Path("draft.csv").write_text("a,b,red\na,c,blue\na,d,ink\nb,c,tan\nb,d,green\nc,d,red\n")
    Path("almost.csv").write_text("a,b,red\na,c,blue\na,d,green\nb,c,tan\nb,d,tan\nc,d,red\n")
    for example in blocks_of("reference/files", "console").split("$ kcolor ")[1:]:
        command, shown = example.split("\n", 1)
        run_command(command.split())
        assert capsys.readouterr().out == shown
    assert {"k9.json", "fixed.csv"} < {path.name for path in Path().iterdir()}


def test_the_exact_search_takes_the_steps_in_its_table():
    rows = re.findall(r"`host=(\S+) k=(\d+)(?: index=(\w+))?` \| (\w+) \| ([\d,]+)", text_of("reference/hosts"))
    assert len(rows) == 4
    for host, k, index, outcome, steps in rows:
        decision = decide(*problem_at(None, index or "connected", host), int(k))
        assert (decision.outcome, f"{decision.steps:,}") == (outcome, steps)


def test_the_summary_of_the_hosts_is_that_of_their_table():
    rows = list(csv.DictReader((DOCS / "results/hosts.csv").read_text("utf-8").splitlines()))
    assert [(row["host"], int(row["edges"]), int(row["upper"])) for row in rows] == [
        (name, len(graph.edges), upper_bound(*problem_at(None, "connected", graph)).value)
        for name, graph in HALVES["report"].items()
    ]
    page = text_of("reference/hosts").replace("`", "")
    for rival in "minorminer", "anneal":
        signs = Counter(max(-1, min(1, int(row["auto"]) - int(row[rival]))) for row in rows)
        assert f"| {rival} | {signs[1]} | {signs[0]} | {signs[-1]} |" in page


def test_the_records_are_as_near_to_the_limit_of_planes_as_is_said():
    def gap(n):
        return max(line_packing_limit(q, n) for q in (3, 4, 5, 7, 8, 9) if point_count(q) <= n) - best_known(n).k

    small, large = list(map(gap, range(13, 65))), list(map(gap, range(65, 129)))
    page = " ".join(text_of("reference/solvers").split())
    assert f"at {small.count(0)} values, and are never more than {max(small)} below it" in page
    assert f"limit at {sum(each <= 2 for each in large)} values, and never more than {max(large)} below it" in page


def test_the_second_moments_gain_on_counting_what_is_said():
    bounds = {n: upper_bound(n, Problem("pseudoachromatic")) for n in range(2, 65)}
    gains = [smallest_class_bound(n) - bound.value for n, bound in bounds.items() if bound.source == "second moments"]
    assert f"from {min(gains)} to {max(gains)} below counting" in text_of("results/problems")
