"""Both halves of ψ_c(n) = (1/√3 + o(1))·n^1.5, line by line as docs/results/proofs.md has them."""

import random
from collections import Counter
from itertools import accumulate, combinations
from math import comb, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcolor import known_bounds, verify
from kcolor.api.upper import upper_bound
from kcolor.bounds.literature import formula_upper
from kcolor.bounds.moments import square_sum_upper
from kcolor.model.completion import complete
from kcolor.records.store import RECORD_ORDERS
from tests.bounds.colorings import degrees, random_valid_coloring, record
from tests.records.test_certificates import pencil_lower


def assert_upper_half(coloring):
    n, k, d = coloring.n, coloring.k, sorted(degrees(coloring), reverse=True)
    room = [n - a for a in range(1, n + 1)]
    squares, room_squares = sum(x * x for x in d), sum(x * x for x in room)
    drops = [before - after for before, after in zip(d, [*d[1:], 0], strict=True)]
    assert squares >= k * k  # [A]
    assert all(total <= k + edges for total, edges in zip(accumulate(d), accumulate(room), strict=True))  # [B]
    assert squares == sum(drop * total for drop, total in zip(drops, accumulate(d), strict=True))  # [C]
    assert squares <= k * d[0] + sum(x * y for x, y in zip(d, room, strict=True))
    assert sqrt(squares) <= sqrt(room_squares) + n - 1  # [D]
    assert k <= square_sum_upper(n) < n**1.5 / sqrt(3) + n


@pytest.mark.slow
def test_the_upper_half_holds_for_every_certificate():
    for n in RECORD_ORDERS:
        assert_upper_half(record(n))


@given(st.integers(2, 10), st.integers(0, 10**6))
def test_the_upper_half_holds_for_random_colorings(n, seed):
    assert_upper_half(random_valid_coloring(n, seed))


@pytest.mark.parametrize("step", [97, pytest.param(1, marks=pytest.mark.long)])
def test_every_n_has_an_upper_value_between_its_record_and_the_formulas(step):
    uppers = {n: upper_bound(n).value for n in range(1000, 128, -step)}
    for n, upper in uppers.items():
        assert pencil_lower(n) < upper < min(square_sum_upper(n), formula_upper(n))
        assert upper < uppers.get(n + step, upper + 1)


def test_a_large_n_has_both_bounds():
    bounds = known_bounds(133)
    assert bounds.published_lower == 798 < bounds.lower.value < bounds.upper.value
    assert upper_bound(1000).value == 18226


def greedy_covering(points, layers, rng):
    """Rounds of one block of each size from 2 to layers − 1, until every pair lies in a block."""
    uncovered, rounds = set(combinations(range(points), 2)), []
    while uncovered:
        rounds.append([])
        for size in range(layers - 1, 1, -1):
            block = set(min(uncovered, default=(0, 1)))
            block |= set(rng.sample(sorted(set(range(points)) - block), size - 2))
            uncovered -= set(combinations(sorted(block), 2))
            rounds[-1].append(rng.sample(sorted(block), size))
    return rounds


def blown_up(points, layers, rounds):
    """n and the classes of the lemma, with K = `points` and L = `layers`."""
    h = max(points, len(rounds))

    def vertex(layer, x):
        return layer * h + x % h

    classes = {}
    for p in range(points):
        for x in range(h):
            classes[p, x] = [(vertex(0, x + p), vertex(j, x)) for j in range(1, layers + 1)]
    for place, blocks in enumerate(rounds):
        for block in blocks:
            home = layers - len(block)
            for r, p in enumerate(block, 1):
                for x in range(h):
                    classes[p, x].append((vertex(home, place), vertex(home + r, x)))
    return (layers + 1) * h, list(classes.values())


@pytest.mark.parametrize(("points", "layers"), [(2, 3), (3, 3), (5, 3), (4, 5), (9, 4), (12, 5), (16, 6), (20, 8)])
def test_the_lemma_gives_valid_colorings(points, layers):
    n, classes = blown_up(points, layers, greedy_covering(points, layers, random.Random(points)))
    assert set(Counter(edge for edges in classes for edge in edges).values()) == {1}
    verdict = verify(complete(n, {edge: color for color, edges in enumerate(classes) for edge in edges}))
    assert verdict.valid and verdict.k == points * n // (layers + 1)


def test_the_lemma_on_a_decomposition_such_as_wilsons():
    """K_9 splits into 9 copies of K_2 + K_3, by the differences 4 and 1, 2, 3."""
    rounds = [[[(i + 2) % 9, (i + 6) % 9], [i, (i + 1) % 9, (i + 3) % 9]] for i in range(9)]
    pairs = [pair for blocks in rounds for block in blocks for pair in combinations(sorted(block), 2)]
    assert sorted(pairs) == list(combinations(range(9), 2)) and len(rounds) == comb(9, 2) // comb(4, 3)
    n, classes = blown_up(9, 4, rounds)
    verdict = verify(complete(n, {edge: color for color, edges in enumerate(classes) for edge in edges}))
    assert verdict.valid and (n, verdict.k) == (45, 81)


def test_the_limit_passes_the_pencils_only_in_the_millions():
    def limit(layers):
        return sqrt(2 * comb(layers, 3) / (layers + 1) ** 3)

    first = next(layers for layers in range(3, 100) if limit(layers) > (2 / 3) ** 1.5)
    assert (first + 1) * (2 * comb(first, 3) + 1) > 10**6
    assert limit(10**6) == pytest.approx(1 / sqrt(3), rel=1e-5)
