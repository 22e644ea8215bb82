"""The records and upper bounds of the sister indices."""

import pytest

from kcolor import Budget, InputError, best_known, known_bounds, solve, verify
from kcolor.records import store
from tests.records.test_certificates import replay

SISTERS = "achromatic", "pseudoachromatic"
every_sister = pytest.mark.parametrize("index", SISTERS)


@pytest.mark.slow
@every_sister
def test_each_n_has_a_verified_record_with_its_command(index):
    rows = [known_bounds(n, index=index) for n in range(2, 65)]
    for row in rows:
        coloring = best_known(row.n, index=index)
        assert verify(coloring, index=index) and row.lower.value == coloring.k <= row.upper.value
        assert coloring.provenance["command"].split(" && ")[-1].startswith(f"kcolor solve n={row.n} index={index} ")
        assert coloring.k >= max(best_known(max(2, row.n - 1), index=index).k, best_known(row.n, index="achromatic").k)
    assert sum(row.lower.value > (row.public_record or row.upper.value) for row in rows) >= 6


def test_the_exact_values():
    exact = {n: known_bounds(n, index="achromatic") for n in (*range(2, 14), 22, 23, 24, 25, 31, 57)}
    assert all(row.exact for row in exact.values())
    assert [row.lower.value for row in exact.values()] == [
        1,
        3,
        3,
        7,
        8,
        11,
        14,
        18,
        22,
        27,
        32,
        39,
        77,
        84,
        92,
        100,
        155,
        399,
    ]


@pytest.mark.slow
@every_sister
@pytest.mark.parametrize("n", [9, 13, 31])
def test_the_command_finds_the_certificate_again(n, index):
    """`make bench ARGS=replay` does this for every n."""
    assert replay(best_known(n, index=index).provenance["command"]) == best_known(n, index=index)


@pytest.mark.slow
def test_an_achromatic_record_counts_for_larger_n_and_for_the_other_sister(tmp_path, monkeypatch):
    good = best_known(13, index="achromatic")
    monkeypatch.setattr(store, "SHIPPED", tmp_path)
    for index in SISTERS:
        store.adopt(solve(14, "auto", index=index, budget=Budget(steps=1)).coloring)
    assert store.adopt(good) == tmp_path / "achromatic" / "n13.json" and store.adopt(good) is None
    assert best_known(14, index="achromatic").k >= 39 and best_known(14, index="pseudoachromatic").k == 40


def test_a_host_gets_a_short_search_and_no_record():
    bounds = known_bounds(host="petersen")
    assert bounds.exact and (bounds.lower.value, bounds.published_upper) == (6, None)
    with pytest.raises(InputError, match="complete graphs only"):
        store.adopt(best_known(host="petersen"))
