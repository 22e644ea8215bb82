"""The files of a comparison: its tables, its figures, and its runs in IOHprofiler's format."""

import json
from typing import Any

from kcolor.model.indices import INDICES
from kcolor.model.problem import Problem
from kcolor.render.image import figure_bytes

from ...config.experiment import safe_name
from ...config.problem import name_part, problem_keys
from ...config.values import digest
from ...store.records import RunRecord
from ...study.comparison.measures import Unit
from ...study.comparison.results import Results, Row
from ..table import csv_text
from .tables import latex
from .words import steps_differ

_TEST_COLUMNS = (
    *("n", "arm", "other", "pairs", "score_difference", "low", "high", "k_difference", "rank_biserial"),
    *("p_value", "p_holm", "better", "index", "host", "budget", "first_seed", "last_seed", "steps_differ"),
)
_PRINT_DPI = 200
IOH_FOLDER = "ioh/"
_FIRST_ID_OF_A_HOST = 100


def data_tables(results: Results) -> dict[str, list[Row]]:
    """Return the rows of `runs`, `summary` and `tests`, each of which says whether its steps are comparable."""
    differ = {section.n: int(steps_differ(section)) for section in results.sections}
    tables = {"runs": results.runs, "summary": results.summary, "tests": results.tests}
    return {name: [row | {"steps_differ": differ[row["n"]]} for row in rows] for name, rows in tables.items()}


def table_files(results: Results) -> dict[str, str]:
    """Return the text of each table's file, by its name."""
    tables = data_tables(results)
    return {
        "runs.csv": csv_text(tables["runs"]),
        "summary.csv": csv_text(tables["summary"]),
        "tests.csv": csv_text(tables["tests"], _TEST_COLUMNS),
        "table.tex": latex(results),
    }


def comparison_files(results: Results) -> dict[str, str | bytes]:
    """Return the content of each file, by its path within the comparison's folder."""
    from .figures import comparison_figure, kinds_shown

    files: dict[str, str | bytes] = {**table_files(results), **ioh_files(results)}
    for stem in kinds_shown(results):
        figure = comparison_figure(results, stem)
        files[f"{stem}.png"] = figure_bytes(figure, "png", _PRINT_DPI)
        files[f"{stem}.pdf"] = figure_bytes(figure, "pdf")
    return files


def ioh_files(results: Results) -> dict[str, str]:
    """Return a folder for each arm in IOHprofiler's format: k is the function, and n its dimension."""
    files: dict[str, str] = {}
    for label, folder in _ioh_folders(results.labels).items():
        files |= {f"{IOH_FOLDER}{folder}/{name}": text for name, text in _arm_files(results, label).items()}
    return files


def function_id(problem: Problem) -> int:
    """Return the number by which readers pool runs: 1, 2 and so on for the indices of K_n, and a hash for a host."""
    if problem.host is None:
        return INDICES.index(problem.index) + 1
    return _FIRST_ID_OF_A_HOST + int(digest(problem_keys(problem), 7), 16)


def _ioh_folders(labels: list[str]) -> dict[str, str]:
    """Return each arm's folder. They are numbered if two would share one, if only on a disk that ignores case."""
    folders = {label: safe_name(label)[-100:].replace(".", "_") for label in labels}
    if len({folder.lower() for folder in folders.values()}) == len(labels):
        return folders
    return {label: f"{place}-{folder}" for place, (label, folder) in enumerate(folders.items(), 1)}


def _arm_files(results: Results, label: str) -> dict[str, str]:
    number = function_id(results.problem)
    function = name_part(results.problem).removeprefix("-").replace("-", "_") or "psi_c"
    files, scenarios = {}, []
    for section in results.sections:
        if runs := section.arms[label]:
            path = f"data_f{number}_{function}/IOHprofiler_f{number}_DIM{section.n}.dat"
            files[path] = "".join(map(_rows, runs))
            scenarios.append({"dimension": section.n, "path": path, "runs": list(map(_listed, runs))})
    if scenarios:
        about = {
            "version": "0.3.3",
            "suite": "kcolor",
            "function_id": number,
            "function_name": function,
            "maximization": True,
            "algorithm": {"name": label, "info": results.sections[0].comparison.arms[label]["name"]},
            "attributes": ["evaluations", "raw_y"],
            "scenarios": scenarios,
        }
        files[f"IOHprofiler_f{number}_{function}.json"] = json.dumps(about, indent=1)
    return files


def _listed(run: RunRecord) -> dict[str, Any]:
    best = {"evals": _evaluation(Unit.STEPS.of(run.improvements[-1])), "y": run.k, "x": []}
    return {"instance": 1, "evals": _evaluation(run.steps), "best": best}


def _rows(run: RunRecord) -> str:
    best = {_evaluation(Unit.STEPS.of(each)): each.k for each in run.improvements}
    best[_evaluation(run.steps)] = run.k
    return "evaluations raw_y\n" + "".join(f"{evaluation} {k}\n" for evaluation, k in best.items())


def _evaluation(steps: float) -> int:
    """Return a step's number, from 1: readers know a new run by its one row for evaluation 1."""
    return max(1, int(steps))
