import random

import numpy as np
import pytest
from numba import TypingError, njit

from kcolor.kernel.vertex_sets import as_sets, empty, first_vertices, lowest, new_sets, only, size, without_lowest
from tests.solvers.sets.reference import members


@njit
def every_operation(sets, vertex, count, results):
    a, b = sets[0], sets[1]
    results[0], results[1], results[2], results[3] = a & b, a | b, a ^ b, a & ~b
    results[4], results[5], results[6] = without_lowest(a), only(a, vertex), first_vertices(sets, count)
    results[7] = empty(sets)
    return size(a), lowest(a), a == b, a != b, bool(a & b), not a & b


@pytest.mark.parametrize("n", [64, 128])
def test_words_behave_as_pythons_sets(n):
    rng, results = random.Random(n), new_sets(n, 8)
    for count in range(n + 1):
        a, b = (set(rng.sample(range(n), rng.choice([1, 3, 20, n]))) for _ in range(2))
        a, vertex = (a if count % 3 else {count % n}), count % n
        numbers = every_operation(as_sets(n, [a, b]), vertex, count, results)
        assert numbers == (len(a), min(a), a == b, a != b, bool(a & b), not a & b)
        expected = [a & b, a | b, a ^ b, a - b, a - {min(a)}, {vertex}, set(range(count)), set()]
        assert [set(members(word)) for word in results.tolist()] == expected


def test_a_wide_word_never_mixes_with_an_int64():
    with pytest.raises(TypingError):
        njit(lambda sets, words: size(sets[0] & words[0]))(new_sets(65, 1), np.zeros(1, np.int64))
