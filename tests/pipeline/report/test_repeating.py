"""A report of real comparisons: its commands repeat them, and it can be made from servers."""

import html
import re
import shlex
import shutil

import pytest
from mlflow import MlflowClient

from tests.conftest import run_kcolor
from tests.pipeline.harness import client_of, free_port, report_of, rows_of, runs_of, sqlite_url
from tests.pipeline.servers import PASSWORD, mlflow_server, postgresql

pytestmark = pytest.mark.slow

CONFIG = """
n: [8, 9]
seeds: 7
control: paper
budget.steps: 2000
study: {name: c, seeds: 1}
arms:
  paper: rank_ga
  slow: {name: ea, mutation_rate: 9/G}
"""


@pytest.mark.parametrize("tuning", [[], ["tune=3"]])
def test_the_commands_on_a_page_give_the_same_tests_in_an_empty_store(kcolor, store, empty_store, tmp_path, tuning):
    (tmp_path / "c.yaml").write_text(CONFIG)
    said = kcolor("compare", "c.yaml", "workers=1", *tuning).stdout
    kcolor("report", "--out", "site", "--only", "c")
    folder = tmp_path / "site/comparisons/c"
    page = html.unescape((folder / "index.html").read_text("utf-8"))
    assert "It gives the same tests.csv." in page
    for text in said, kcolor("studies", "show", "c").stdout, page:
        assert ("with every arm tuned" in text) == ("tuned values" in text) == ("3 trials" in text) == bool(tuning)
    for parent in runs_of(client := client_of(store), "comparison"):
        assert ("[The study of slow](#/" in report_of(client, parent)) == bool(tuning)
    links = re.findall(r'href="(\.\./\.\./studies/[^"]+)">(\w+)<', page)
    assert [label for link, label in links if (folder / link).exists()] == (["paper", "slow"] if tuning else [])

    shutil.copytree(empty_store, folder / "mlruns")
    (command,) = re.search(r"(?s)<pre>(.*?)</pre>", page)[1].splitlines()
    run_kcolor(*shlex.split(command)[1:], cwd=folder)
    (again,) = folder.glob("mlruns/comparisons/*/tests.csv")
    assert again.read_text() == (folder / "tests.csv").read_text()
    assert [row["n"] for row in rows_of(again)] == ["8", "9"]


def test_a_report_from_postgresql_and_an_mlflow_server(kcolor, empty_store, tmp_path):
    (tmp_path / "c.yaml").write_text(CONFIG)
    (server := tmp_path / "server").mkdir()
    shutil.copy(empty_store / "mlflow.db", server)
    MlflowClient(sqlite_url(server / "mlflow.db")).rename_experiment("1", "other")
    port = free_port()
    with postgresql() as storage, mlflow_server(server, port):
        keys = f"study.storage={storage}", f"tracking.uri=http://127.0.0.1:{port}"
        kcolor("compare", "c.yaml", "n=8", "seeds=3", "tune=2", "workers=1", "tracking.dir=node", "out=ours", *keys)
        said = kcolor("report", "--out", "site", "--only", "c", *keys).stdout
    assert "with 2 studies and 1 comparison from study.storage" in said
    for name in "runs.csv", "tests.csv":
        assert rows_of(tmp_path / "site/comparisons/c" / name) == rows_of(tmp_path / "ours" / name) != []
    files = [path for path in (tmp_path / "site").rglob("*") if path.is_file()]
    assert sum(path.name == "n08.json" for path in files) == 2 and not (tmp_path / "mlruns").exists()
    assert not [path for path in files if PASSWORD.encode() in path.read_bytes()]
