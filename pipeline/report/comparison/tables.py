"""A comparison's tables, for the terminal, MLflow, the report and LaTeX."""

from collections.abc import Sequence
from math import isinf

from kcolor.render.tikz import escape_tex

from ...study.comparison.results import PairTest, Results, Row
from ..table import Table
from .words import method, remarks


def summary_table(rows: Sequence[Row]) -> Table:
    heading = ["n", "arm", "k mean", "sd", "range", "seconds", "target", "success", "ERT steps", "ERT seconds"]
    cells = [_summary_cells(row) for row in rows]
    if any(row["evaluations_mean"] is not None for row in rows):
        heading.append("evals")
        for row, line in zip(rows, cells, strict=True):
            line.append("" if row["evaluations_mean"] is None else _short(row["evaluations_mean"]))
    return Table(heading, cells, text_columns=["arm"])


def tests_table(tests: Sequence[PairTest]) -> Table:
    heading = ["n", "arm", "against", "score difference (95% interval)", "effect size", "p (Holm)", "better"]
    return Table(heading, [_test_cells(test) for test in tests], text_columns=["arm", "against", "better"])


def latex(results: Results) -> str:
    """A fragment for `\\input` that needs no package."""
    lines = [f"% {' '.join(remark.split())}" for remark in remarks(results)[1:]]
    lines += [escape_tex(method(results)), ""]
    for table in summary_table(results.summary), tests_table(results.pair_tests):
        if table.rows:
            lines += [table.latex(escape_tex), ""]
    return "\n".join(lines) + "\n"


def _summary_cells(row: Row) -> list[str]:
    return [
        str(row["n"]),
        row["arm"],
        f"{row['k_mean']:.2f}",
        "" if row["k_sd"] is None else f"{row['k_sd']:.2f}",
        f"{row['k_min']}..{row['k_max']}",
        _amount(row["seconds_mean"]),
        str(row["target"]),
        f"{row['success_rate']:.0%}",
        _amount(row["ert_steps"]),
        _amount(row["ert_seconds"]),
    ]


def _test_cells(test: PairTest) -> list[str]:
    low, high = test.paired.interval
    return [
        str(test.section.n),
        test.arm,
        test.other,
        f"{test.paired.gain:+.2f} [{low:+.2f}, {high:+.2f}]",
        f"{test.paired.rank_biserial:+.2f}",
        f"{test.p_holm:.2g}",
        test.better or "none shown",
    ]


def _amount(value: float) -> str:
    if isinf(value):
        return "never"
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _short(count: float) -> str:
    for size, letter in (1e9, "G"), (1e6, "M"), (1e3, "k"):
        if count >= 0.9995 * size:
            return f"{count / size:.3g}{letter}"
    return f"{count:.0f}"
