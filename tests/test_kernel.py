import os
import pwd
import random
import resource
import runpy
import sys
from collections import Counter

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcolor import InputError
from kcolor.kernel import jit
from kcolor.kernel.bits import first_elements, lowest, popcount, without_lowest
from kcolor.kernel.rng import below, new_rng, pick, random_word, uniform
from kcolor.kernel.vectors import call_at, copy_row, different, disjoint_from, equal_to, read_like


def signed(number):
    return (number + 2**63) % 2**64 - 2**63


@given(st.sets(st.integers(0, 63), min_size=1))
def test_bit_tricks_against_sets(elements):
    word = signed(sum(1 << each for each in elements))
    assert (popcount(word), lowest(word)) == (len(elements), min(elements))
    assert without_lowest(word) == signed(word - (1 << min(elements)))


def test_first_elements_from_none_to_all():
    assert [first_elements(count) for count in range(65)] == [signed(2**count - 1) for count in range(65)]


def test_the_generator_is_splitmix64():
    for state in [0, 2**63 - 1, 2**64 - 1, *(random.Random(seed).getrandbits(64) for seed in range(20))]:
        rng = np.array([signed(state)])
        for _ in range(20):
            word = state = (state + 0x9E3779B97F4A7C15) % 2**64
            word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
            word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
            assert random_word(rng) == signed(word ^ word >> 31)


@pytest.mark.parametrize(
    ("draw", "values"),
    [
        (lambda rng: below(rng, 3), (0, 1, 2)),
        (lambda rng: below(rng, 2**31 - 1) >> 29, (0, 1, 2, 3)),
        (lambda rng: uniform(rng) // 0.25, (0, 1, 2, 3)),
        (lambda rng: pick(rng, signed(1 | 1 << 40 | 1 << 63)), (0, 40, 63)),
    ],
)
def test_draws_are_even(draw, values):
    rng = new_rng(0)
    assert Counter(draw(rng) for _ in range(9000)) == pytest.approx(dict.fromkeys(values, 9000 / len(values)), rel=0.07)


def test_the_intrinsics_against_numpy():
    """These use numba's private names, so this fails when a release changes them."""

    @numba.cfunc(numba.int64(numba.typeof((1, 0.5))))
    def product(pair):
        return int(pair[0] * pair[1])

    @numba.njit
    def use(genes, sets, address, words):
        copy_row(genes, 0, 2, 5)
        compared = equal_to(genes, 32, 1), different(genes, 0, 32), disjoint_from(sets, 16, 6)
        return compared, call_at(address, read_like(words, (0, 0.0)))

    rng = np.random.default_rng(0)
    genes, sets = rng.integers(0, 3, (3, 32), np.int16), rng.integers(0, 8, 32)
    copied, words = [*genes[0, :5], *genes[2, 5:]], np.array([6, np.array(3.5).view(np.int64)])
    flags = genes[1] == 1, genes[0] != genes[1], sets[16:] & 6 == 0
    expected = tuple(sum(1 << int(lane) for lane in np.flatnonzero(each)) for each in flags)
    assert use(genes, sets, product.address, words) == (expected, 21)
    assert genes[2].tolist() == copied


@pytest.fixture
def run_kernel(tmp_path, monkeypatch):
    """Loads a kernel that calls one in another file, as a new process would. Gives its value and cache hits."""
    head = "from kcolor.kernel.jit import kernel\n"
    (tmp_path / "caller.py").write_text(f"{head}from callee import f\n@kernel\ndef g():\n    return f()")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))

    def load(value=1):
        (tmp_path / "callee.py").write_text(f"{head}@kernel\ndef f():\n    return {value}")
        sys.modules.pop("callee", None)
        jit.source_digest.cache_clear()
        jit._cache_folder.cache_clear()
        return runpy.run_path(str(tmp_path / "caller.py"))["g"]

    def run(value=1, largest_file=None):
        kernel, limits = load(value), resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file or limits[0], limits[1]))
        try:
            return kernel(), len(kernel.stats.cache_hits)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)

    return run


def test_the_cache_is_used_and_notices_an_edit_to_a_callee(run_kernel):
    assert [run_kernel(value) for value in (1, 1, 22)] == [(1, 0), (1, 1), (22, 0)]


@pytest.mark.parametrize("share", [0, 0.5])
@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_heals_itself(files, share, run_kernel, tmp_path):
    run_kernel()
    for path in (tmp_path / "cache").rglob(files):
        os.truncate(path, int(share * path.stat().st_size))
    assert [run_kernel(), run_kernel()] == [(1, 0), (1, 1)]


def test_a_cache_that_cannot_be_saved_is_done_without(run_kernel, tmp_path):
    assert run_kernel(largest_file=100) == (1, 0)
    assert not list((tmp_path / "cache").rglob("*.nbc"))


def test_no_home_folder_is_needed(run_kernel, tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(pwd, "getpwuid", {}.__getitem__)  # a user whom the system does not list, as in a container
    monkeypatch.delenv("HOME", raising=False)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    assert [run_kernel(value)[0] for value in (1, 22)] == [1, 22]
    assert not (tmp_path / "~").exists()


def test_numba_switched_off_is_one_input_error(run_kernel, monkeypatch):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    with pytest.raises(InputError, match="NUMBA_DISABLE_JIT is set"):
        run_kernel()


def test_each_kind_of_cpu_has_its_own_cache_folder(run_kernel, tmp_path, monkeypatch):
    run_kernel()
    for setting, value in ("CPU_NAME", "generic"), ("CPU_FEATURES", ""):
        monkeypatch.setattr(numba.config, setting, value)
        run_kernel()
    folders = [folder.name for folder in (tmp_path / "cache/kcolor").iterdir()]
    assert len(folders) == 3 and sum("-generic-" in name for name in folders) == 2
