"""A comparison's tables as rows of text under a heading, for the terminal, MLflow, the report and LaTeX."""

from math import isinf

from kcolor.render.tikz import escape_tex

from .results import Results, Row


def summary_table(rows: list[Row]) -> list[list[str]]:
    heading = ["n", "arm", "k mean", "sd", "range", "seconds", "target", "success", "ERT steps", "ERT seconds"]
    return [
        heading,
        *(
            [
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
            for row in rows
        ),
    ]


def tests_table(rows: list[Row]) -> list[list[str]]:
    heading = ["n", "arm", "against", "score difference (95% interval)", "effect size", "p (Holm)", "better"]
    return [
        heading,
        *(
            [
                str(row["n"]),
                row["arm"],
                row["other"],
                f"{row['score_difference']:+.2f} [{row['low']:+.2f}, {row['high']:+.2f}]",
                f"{row['rank_biserial']:+.2f}",
                f"{row['p_holm']:.2g}",
                row["better"] or "none shown",
            ]
            for row in rows
        ),
    ]


def remarks(results: Results) -> list[str]:
    lines = [results.fairness]
    if not results.finished:
        lines.append(f"Unfinished: {len(results.runs)} of {results.wanted} runs, so there are no tests yet.")
    if results.failed:
        lines.append(f"Runs that a fault in the solver's code failed, and which are left out: {results.failed}.")
    return lines


def latex(results: Results) -> str:
    """A fragment for `\\input` that needs no package."""
    lines = [f"% {remark}" for remark in remarks(results)]
    for heading, *rows in summary_table(results.summary), tests_table(results.tests):
        columns = "".join("l" if name in ("arm", "against", "better") else "r" for name in heading)
        top, *body = (" & ".join(map(escape_tex, row)) + r" \\" for row in [heading, *rows])
        lines += (
            [rf"\begin{{tabular}}{{{columns}}} \hline", top + r" \hline", *body, r"\hline\end{tabular}", ""]
            if rows
            else []
        )
    return "\n".join(lines) + "\n"


def _amount(value: float) -> str:
    return "never" if isinf(value) else f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
