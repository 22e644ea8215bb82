import shlex

import pytest
import yaml

from kcolor import Budget, best_known, solve, verify
from kcolor.api.solvers import solver_class
from kcolor.api.upper import upper_bound
from kcolor.bounds.constructions import best_pencils
from kcolor.bounds.literature import PAPER_GA, PUBLIC_RECORD, PUBLISHED_LOWER
from kcolor.records.certificate_files import claims
from kcolor.records.store import RECORD_ORDERS, SHIPPED, record


def replay(command):
    """Run a record's command without the tracking. Each part before a && makes the start of the next."""
    found = None
    for part in command.split(" && "):
        keys = {key: yaml.safe_load(value) for key, value in (word.split("=") for word in shlex.split(part)[2:])}
        settings = {key.removeprefix("solver."): value for key, value in keys.items() if key.startswith("solver.")}
        solver, budget = solver_class(keys["solver"])(**settings), Budget(steps=keys["budget.steps"])
        index = keys.get("index", "connected")
        found = solve(keys["n"], solver, index=index, seed=keys["seed"], budget=budget, start=found).coloring
    return found


def pencil_lower(n):
    pencils = best_pencils(n)
    return pencils.k + n - pencils.n


def test_there_is_one_certificate_for_each_n_to_64_and_a_packed_one_where_it_beats_the_pencils():
    large = [claim for claim in claims(SHIPPED, 128) if claim.n > 64]
    names = [*(f"n{n:02}.json" for n in range(2, 65)), *(f"n{claim.n}.json.gz" for claim in large)]
    assert sorted(path.name for path in SHIPPED.iterdir() if path.is_file()) == sorted(names)
    assert all(claim.k > pencil_lower(claim.n) for claim in large)


@pytest.mark.slow
@pytest.mark.parametrize("n", RECORD_ORDERS)
def test_a_record_is_no_worse_than_any_of_others_or_the_pencils(n):
    coloring, source = record(n)  # verifies it
    others = max(source.get(n, 0) for source in (PUBLISHED_LOWER, PAPER_GA, PUBLIC_RECORD))
    assert coloring.n == n and max(others, pencil_lower(n) if n >= 7 else 0) <= coloring.k <= upper_bound(n).value
    assert source == "pencils" or coloring.provenance["command"].startswith(f"kcolor solve n={n} solver=")


@pytest.mark.parametrize(("n", "k"), [(129, 797), (200, 1535), pytest.param(1000, 17159, marks=pytest.mark.long)])
def test_a_larger_colouring_is_built_on_demand(n, k):
    coloring = best_known(n)
    assert verify(coloring) and (coloring.n, coloring.k) == (n, k) and "construction" in coloring.provenance


@pytest.mark.slow
@pytest.mark.parametrize("n", [2, 7, 9, 13, 20, 30, 43, 57, pytest.param(92, marks=pytest.mark.long)])
def test_the_command_finds_the_certificate_again(n):
    """`make bench ARGS=replay` does this for every n."""
    assert replay(best_known(n).provenance["command"]) == best_known(n)
