"""What a seeded comparison gave at 418e042. A later release may add to it, and change nothing.

pinned.json is `observed` as that release gave it. Never make it anew.
"""

import json
from pathlib import Path

import pytest

from tests.conftest import run_kcolor
from tests.pipeline.harness import client_of, rows_of, runs_of

PINNED = Path(__file__).with_name("pinned.json")
COMMAND = "compare arms={rank_ga:rank_ga,rank_ga_tuned:tuned.yaml,anneal:anneal} n=[9,12] seeds=2 seed=0"
TUNED_THEN = """
solver:
  population: '${by_n:{9: 9, 12: 10}}'
  selective_pressure: '${by_n:{9: 2.6864091480316334, 12: 5.125143620274436}}'
  max_mutation: '${by_n:{9: 0.1197196357636054, 12: 0.2214908239783949}}'
  local_mutation: '${by_n:{9: 0.5592611531483802, 12: 0.6618142546059949}}'
  restart_after: '${by_n:{9: 1000000, 12: null}}'
  weights:
    pairs: '${by_n:{9: 0.036512123899204864, 12: 0.11203148551533075}}'
    colors: '${by_n:{9: 0.11672843459311708, 12: 0.25982031098662095}}'
    std: 0.0
    avg: 0.0
"""
IDS_AND_TEXTS = (
    "version.",
    "mlflow.source",
    "mlflow.parentRunId",
    "mlflow.note",
    "kcolor.key",
    "kcolor.identity",
    "kcolor.command",
)


def untimed(values):
    return {key: value for key, value in values.items() if "second" not in key and "time" not in key}


def observed(folder):
    (name,) = {path.split("/")[1] for path in json.loads(PINNED.read_text())["comparison"]["files"]}
    (folder / "tuned.yaml").write_text(TUNED_THEN)
    run_kcolor(*COMMAND.split(), f"study.name={name}", "budget.steps=5000", "workers=1", cwd=folder)
    store = folder / "mlruns"
    client, runs, files = client_of(store), {}, {}
    for run in runs_of(client):
        runs[run.info.run_name] = {
            "status": run.info.status,
            "params": run.data.params,
            "tags": {key: value for key, value in run.data.tags.items() if not key.startswith(IDS_AND_TEXTS)},
            "metrics": untimed(run.data.metrics),
            "artifacts": {each.path: True for each in client.list_artifacts(run.info.run_id)},
        }
    for path in store.glob("comparisons/**/*.*"):
        content = True
        if path.suffix == ".csv":
            content = {str(place): untimed(row) for place, row in enumerate(rows_of(path))}
        elif path.suffix == ".dat":
            content = path.read_text()
        files[str(path.relative_to(store))] = content
    return {"runs": runs, "files": files}


def as_far_as(pinned, found):
    """What was found, without the keys that the pinned value lacks, and apart from the last bits of numbers."""
    if isinstance(pinned, dict) and isinstance(found, dict):
        return {key: as_far_as(pinned[key], value) for key, value in found.items() if key in pinned}
    try:
        return pinned if float(found) == pytest.approx(float(pinned), rel=1e-9) else found
    except (TypeError, ValueError):
        return found


@pytest.mark.slow
def test_names_tags_metrics_and_files_are_those_of_the_release(store, tmp_path):
    pinned, found = json.loads(PINNED.read_text())["comparison"], observed(tmp_path)
    assert found["runs"].keys() == pinned["runs"].keys()
    assert as_far_as(pinned, found) == pinned
