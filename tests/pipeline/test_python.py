"""The pipeline from Python, and the notebook in a real kernel."""

from copy import deepcopy
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from kcolor import InputError, pipeline


@pytest.mark.slow
def test_the_notebook_runs_twice_in_one_kernel_and_logs_its_runs_once(store, tmp_path):
    notebook = nbformat.read(Path(__file__).parents[2] / "docs/guide/own-mutation.ipynb", 4)
    count = len(notebook.cells)
    notebook.cells += [deepcopy(cell) | {"id": f"again-{cell.id}"} for cell in notebook.cells]
    notebook = nbformat.from_dict(notebook)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    for cells in notebook.cells[:count], notebook.cells[count:]:
        shown = [set(cell.outputs[-1].get("data", ())) for cell in cells if cell.get("outputs")]
        assert {"image/svg+xml", "image/png"} & shown[1] and "image/png" in shown[-1]
        assert not [
            output.text for cell in cells for output in cell.get("outputs", ()) if output.get("name") == "stderr"
        ]
    frames = pipeline.open_store(store)
    runs = frames.runs()
    assert runs.role.value_counts().to_dict() == {"arm": 16, "trial": 6}
    numeric = "n", "seed", "k", "score", "solver.population", "solver.params.rate", "budget.steps"
    assert set(numeric) <= set(runs.select_dtypes("number"))
    last = frames.curves(metric="k_curve").groupby("run_id", observed=True).value.last()
    assert last.to_dict() == runs.set_index("run_id").k.to_dict()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pipeline.solve(9), "each override must be a string"),
        (lambda: pipeline.solve("--multirun", "n=9,10"), "cannot read '--multirun'"),
        (lambda: pipeline.sweep(["n=1"]), "n must be a whole number"),
        (lambda: pipeline.open_store("absent"), "absent holds none"),
        (lambda: pipeline.settings("rank_ga_tuned"), "n must be a whole number"),
    ],
)
def test_bad_input_is_an_input_error(call, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        call()
    assert list(tmp_path.iterdir()) == []
