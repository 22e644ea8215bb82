import shlex
from pathlib import Path

import pytest
import yaml

from kcolor import Budget, InputError, load, solve, verify
from kcolor.bounds.literature import PAPER_GA, PUBLIC_RECORD, PUBLISHED_LOWER
from kcolor.catalog.solvers import solver_class
from kcolor.catalog.upper import upper_bound
from kcolor.pipeline.report.records_table import records_table
from kcolor.records import RECORD_ORDERS, best_known
from kcolor.records.store import SHIPPED, file_name
from tests.conftest import imported_by


def replay(command):
    """Run a record's command without the tracking."""
    keys = {key: yaml.safe_load(value) for key, value in (word.split("=") for word in shlex.split(command)[2:])}
    settings = {key.removeprefix("solver."): value for key, value in keys.items() if key.startswith("solver.")}
    solver = solver_class(keys["solver"])(**settings)
    return solve(keys["n"], solver, seed=keys["seed"], budget=Budget(steps=keys["budget.steps"])).coloring


def test_there_is_one_certificate_for_each_n():
    assert sorted(path.name for path in SHIPPED.iterdir()) == [f"n{n:02}.json" for n in range(2, 65)]


@pytest.mark.parametrize("n", RECORD_ORDERS)
def test_a_certificate_is_valid_and_no_worse_than_any_of_others(n):
    record = load(SHIPPED / file_name(n))
    assert verify(record)
    others = max(source.get(n, 0) for source in (PUBLISHED_LOWER, PAPER_GA, PUBLIC_RECORD))
    assert others <= record.k <= upper_bound(n).value
    assert record.provenance["command"].startswith(f"kcolor solve n={n} solver=")


@pytest.mark.parametrize("n", [2, 7, 9, 13, 20, 30, 43, 57])
def test_the_command_finds_the_certificate_again(n):
    """`make bench ARGS=replay` does this for every n."""
    assert replay(best_known(n).provenance["command"]) == best_known(n)


def test_the_docs_hold_the_table_of_the_files():
    page = (Path(__file__).parents[2] / "docs" / "records.md").read_text()
    assert records_table() in page, "paste the table that `kcolor records` prints into docs/records.md"


@pytest.mark.parametrize("n", [1, 65, 9.0, "9"])
def test_there_are_no_other_records(n):
    with pytest.raises(InputError, match="n must be a whole number from 2 to 64"):
        best_known(n)


def test_records_and_planes_need_no_numba():
    program = "import kcolor.records, kcolor.geometry.projective, kcolor.solvers.auto; kcolor.records.best_known(9)"
    assert "numba" not in imported_by(program)
