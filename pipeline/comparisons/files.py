"""The files of a comparison: its tables, its figures, and its runs in IOHprofiler's format."""

import json
from collections.abc import Iterator

from ..analysis.output import csv_text, figure_bytes
from ..config.definition import safe_name
from ..config.problem_names import name_part
from ..runs.outcome import Outcome
from .results import Results
from .tables import latex

_TEST_COLUMNS = "n arm other pairs score_difference low high k_difference rank_biserial p_value p_holm better"


def comparison_files(results: Results, figures: bool = True) -> dict[str, str | bytes]:
    """The content of each, by its path within the comparison's folder."""
    files: dict[str, str | bytes] = {
        "runs.csv": csv_text(results.runs),
        "summary.csv": csv_text(results.summary),
        "tests.csv": csv_text(results.tests, _TEST_COLUMNS.split()),
        "table.tex": latex(results),
    }
    files.update(_ioh_files(results))
    if figures:
        from .figures import comparison_figures

        for stem, figure in comparison_figures(results):
            files |= {f"{stem}.{format}": figure_bytes(figure, format) for format in ("png", "pdf")}
    return files


def _ioh_files(results: Results) -> Iterator[tuple[str, str]]:
    """A folder for each arm. The function is k, its dimension is n, and an evaluation is a step."""
    function = name_part(results.comparisons[0].problem).replace("-", "_")[1:] or "psi_c"
    for arm, settings in results.comparisons[0].arms.items():
        folder, scenarios = f"ioh/{safe_name(arm)[-100:].replace('.', '_')}", []
        for n, arms in results.outcomes.items():
            if runs := arms.get(arm):
                path = f"data_f1_{function}/IOHprofiler_f1_DIM{n}.dat"
                yield f"{folder}/{path}", "".join(map(_ioh_rows, runs))
                listed = [
                    {
                        "instance": 1,
                        "evals": max(1, run.steps),
                        "best": {"evals": max(1, run.curve[-1][2]), "y": run.k, "x": []},
                    }
                    for run in runs
                ]
                scenarios.append({"dimension": n, "path": path, "runs": listed})
        about = {
            "version": "0.3.3",
            "suite": "kcolor",
            "function_id": 1,
            "function_name": function,
            "maximization": True,
        }
        algorithm = {"algorithm": {"name": arm, "info": settings["name"]}, "attributes": ["evaluations", "raw_y"]}
        if scenarios:
            yield (
                f"{folder}/IOHprofiler_f1_{function}.json",
                json.dumps(about | algorithm | {"scenarios": scenarios}, indent=1),
            )


def _ioh_rows(run: Outcome) -> str:
    """Readers know a new run by its one row for evaluation 1, so that row also stands for step 0."""
    best = {max(1, int(steps)): k for _, k, steps, _ in run.curve} | {max(1, run.steps): run.k}
    return "evaluations raw_y\n" + "".join(f"{steps} {k}\n" for steps, k in best.items())
