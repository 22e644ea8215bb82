"""A comparison's runs in IOHprofiler's format. The function is k, its dimension is n, and an evaluation is a step."""

import json
from typing import Any

from kcolor.model.indices import INDICES
from kcolor.model.problem import Problem

from ...config.experiment import safe_name
from ...config.problem import name_part, problem_keys
from ...config.values import digest
from ...store.records import RunRecord
from ...study.comparison.measures import Unit
from ...study.comparison.results import Results

FOLDER = "ioh/"
_FIRST_ID_OF_A_HOST = 100


def ioh_files(results: Results) -> dict[str, str]:
    """A folder for each arm."""
    files: dict[str, str] = {}
    for label in results.labels:
        folder = FOLDER + safe_name(label)[-100:].replace(".", "_")
        files |= {f"{folder}/{name}": text for name, text in _arm_files(results, label).items()}
    return files


def function_id(problem: Problem) -> int:
    """Readers pool the runs that share it. The indices of K_n are 1, 2 and so on, and a host has a hash."""
    if problem.host is None:
        return INDICES.index(problem.index) + 1
    return _FIRST_ID_OF_A_HOST + int(digest(problem_keys(problem), 7), 16)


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
    """Readers know a new run by its one row for evaluation 1, so that row also stands for step 0."""
    return max(1, int(steps))
