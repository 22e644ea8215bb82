"""Every kind of LaTeX that kcolor writes compiles with pdfLaTeX."""

import shutil
import subprocess
from dataclasses import replace

import pytest

from kcolor import Coloring, Problem, best_known, draw
from kcolor.io.hosts import as_host
from kcolor.pipeline.report.comparison.tables import latex
from kcolor.render.scene import LAYOUTS
from tests.io.samples import AWKWARD_NAMES, K5
from tests.pipeline.test_statistics import results, run

pytestmark = [pytest.mark.long, pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex on PATH")]

COLORINGS = {
    "awkward names": lambda: replace(K5, vertex_names=AWKWARD_NAMES[:5], color_names=AWKWARD_NAMES),
    "invalid, on a sparse host": lambda: Coloring.from_labels(
        20, [edge % 7 for edge in range(31)], problem=Problem(host=as_host("grid4x5"))
    ),
    "a record": lambda: best_known(30),
}


def compile_file(path):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", path.name]
    done = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, errors="replace", timeout=300)
    assert done.returncode == 0, done.stdout[-1500:]
    assert "Missing character" not in path.with_suffix(".log").read_text(errors="replace")
    assert path.with_suffix(".pdf").read_bytes().startswith(b"%PDF")


def compile_fragment(folder, text, preamble=""):
    (folder / "part.tex").write_text(text, "utf-8")
    document = rf"\documentclass{{article}}{preamble}\begin{{document}}\input{{part}}\end{{document}}"
    (folder / "paper.tex").write_text(document)
    compile_file(folder / "paper.tex")


def overflows(folder):
    return [line for line in (folder / "paper.log").read_text(errors="replace").splitlines() if "Overfull" in line]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", COLORINGS)
def test_a_figure_as_a_document(name, layout, tmp_path):
    draw(COLORINGS[name](), tmp_path / "figure.tex", layout=layout)
    compile_file(tmp_path / "figure.tex")


def test_a_bare_picture_needs_only_tikz(tmp_path):
    draw(COLORINGS["awkward names"](), tmp_path / "figure.tikz")
    compile_fragment(tmp_path, (tmp_path / "figure.tikz").read_text("utf-8"), preamble=r"\usepackage{tikz}")


@pytest.mark.parametrize(
    "flags",
    [
        "--n 2..128",
        "--table 1",
        "--table 2",
        "--table 3",
        "--index achromatic",
        "--index pseudoachromatic",
        "--index arboricity",
        "--host K2..3,2..3",
    ],
)
def test_a_table_of_bounds(flags, kcolor, tmp_path):
    compile_fragment(tmp_path, kcolor("bounds", *flags.split(), "--latex").stdout, preamble=r"\textwidth=16cm")
    assert overflows(tmp_path) == []


@pytest.mark.parametrize(
    ("name", "content"), [("[a] $b_图 100%.txt", "0 1\n1 2\n"), ("family.g6", "C\\\nC^\nC{\nC|\nC}\nC~\nC_\nC`\nC[\n")]
)
def test_a_table_of_hosts_with_awkward_names(name, content, kcolor, tmp_path):
    (tmp_path / name).write_text(content)
    compile_fragment(tmp_path, kcolor("bounds", "--host", name, "--latex").stdout)


def test_the_tables_of_a_comparison_with_awkward_labels(tmp_path):
    labels = (*AWKWARD_NAMES, "[first]", "*")
    arms = {
        label: [run(seed, (seed + 1, 10 + place + seed % 2)) for seed in range(6)] for place, label in enumerate(labels)
    }
    compile_fragment(tmp_path, latex(results({9: arms, 12: arms})))


def test_the_tables_of_a_comparison_at_many_n_fit_the_pages_of_an_article(tmp_path):
    labels = "rank_ga", "rank_ga_tuned", "ga", "ea"
    arms = {
        label: [run(seed, (1_234_567, 10 + place + seed % 2)) for seed in range(6)]
        for place, label in enumerate(labels)
    }
    compile_fragment(tmp_path, latex(results(dict.fromkeys(range(12, 28), arms))))
    assert overflows(tmp_path) == []
