import random
import subprocess
import sys
from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from kcolor.kernel.bits import first_elements, lowest, popcount, without_lowest
from kcolor.kernel.rng import below, new_rng, pick, random_word


def signed(number):
    return (number + 2**63) % 2**64 - 2**63


@given(st.sets(st.integers(0, 63), min_size=1))
def test_bit_tricks_against_sets(elements):
    word = signed(sum(1 << each for each in elements))
    assert (popcount(word), lowest(word)) == (len(elements), min(elements))
    assert without_lowest(word) == signed(word - (1 << min(elements)))
    assert pick(new_rng(len(elements)), word) in elements
    assert first_elements(len(elements)) == signed(2 ** len(elements) - 1)


def test_the_generator_is_splitmix64():
    for state in [0, *(random.Random(1).getrandbits(64) for _ in range(3))]:
        rng = np.array([signed(state)])
        for _ in range(20):
            word = state = (state + 0x9E3779B97F4A7C15) % 2**64
            word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
            word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
            assert random_word(rng) == signed(word ^ word >> 31)


def test_below_is_even():
    rng = new_rng(0)
    counts = Counter(below(rng, 3) for _ in range(9000))
    assert sorted(counts) == [0, 1, 2]
    assert min(counts.values()) > 2800


def test_the_cache_notices_an_edit_to_a_callee(tmp_path):
    head = "from kcolor.kernel.jit import kernel\n"
    (tmp_path / "caller.py").write_text(f"{head}from callee import f\n@kernel\ndef g():\n    return f()\nprint(g())")
    for value in "1", "22":
        (tmp_path / "callee.py").write_text(f"{head}@kernel\ndef f():\n    return {value}")
        environment = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run([sys.executable, tmp_path / "caller.py"], env=environment, capture_output=True, text=True)
        assert done.stdout == value + "\n", done.stderr
