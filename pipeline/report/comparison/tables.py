"""A comparison's tables, for the terminal, MLflow, the report and LaTeX."""

from collections.abc import Mapping, Sequence
from math import isinf

from kcolor.render.tikz import escape_tex

from ...study.comparison.results import ArmTuning, PairTest, Results, Row, Section
from ..table import LATEX_BEGIN, LATEX_END, Table
from ..text import listed, show_value
from .words import method, remarks, steps_differ


def summary_table(results: Results, sections: Sequence[Section] | None = None) -> Table:
    """Return a row for each arm, at every n or at those of these sections."""
    sections = sections or results.sections
    rows = [row for row in results.summary if row["n"] in (section.n for section in sections)]
    heading = ["n", "arm", "k mean", "sd", "range", "seconds", "target", "success", "ERT steps", "ERT seconds"]
    cells = [_summary_cells(row) for row in rows]
    if any(row["evaluations_mean"] is not None for row in rows):
        heading.append("evals")
        for row, line in zip(rows, cells, strict=True):
            line.append("" if row["evaluations_mean"] is None else _short(row["evaluations_mean"]))
    return Table(heading, cells, text_columns=["arm"], note=_steps_note(sections))


def tests_table(results: Results, sections: Sequence[Section] | None = None) -> Table:
    """Return a row for each tested pair, at every n or at those of these sections."""
    sections = sections or results.sections
    heading = ["n", "arm", "against", "score difference (95% interval)", "effect size", "p (Holm)", "better"]
    cells = [_test_cells(test) for test in results.pair_tests if test.section.n in (each.n for each in sections)]
    return Table(heading, cells, text_columns=["arm", "against", "better"], note=_steps_note(sections))


def tuning_table(results: Results) -> Table:
    """Return the effort and the tuned values of each arm that is a study's winner, at each n."""
    heading = ["n", "arm", "tuned at n", "trials", "runs", "seconds", "tuned values"]
    note = "These digits are partly chance; only a sweep measures the good range around each."
    table = Table(heading, list(map(_tuning_cells, results.tunings)), text_columns=["arm", "tuned values"], note=note)
    is_own_n = all(each.study.tuned_ns == [each.n] for each in results.tunings)
    return table.without("tuned at n") if is_own_n else table


def settings_words(values: Mapping[str, object]) -> str:
    """Return words such as `population=8, max_mutation=1.5/G`."""
    return ", ".join(f"{name}={show_value(value)}" for name, value in values.items())


def latex(results: Results) -> str:
    """Return the tables as a fragment for `\\input` that needs no package."""
    lines = [f"% {' '.join(remark.split())}" for remark in remarks(results)[1:]]
    lines += [escape_tex(method(results)).replace(r"K\_n:", "$K_n$:"), ""]
    tables = (table.latex(escape_tex) for table in (summary_table(results), tests_table(results)))
    return "\n".join([*lines, LATEX_BEGIN, "".join(tables) + LATEX_END, ""])


def _steps_note(sections: Sequence[Section]) -> str:
    ns = [section.n for section in sections if steps_differ(section)]
    where = f" at n = {listed(ns)}" if 0 < len(ns) < len(sections) else ""
    return f"The budget{where} is in steps, which differ between these solvers." if ns else ""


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


def _tuning_cells(tuning: ArmTuning) -> list[str]:
    return [
        str(tuning.n),
        tuning.label,
        ", ".join(map(str, tuning.study.tuned_ns)),
        f"{tuning.trials:,}",
        f"{tuning.runs:,}",
        _amount(tuning.seconds),
        settings_words(tuning.values),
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
