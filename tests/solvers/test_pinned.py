"""The colouring that each solver gave in release 418e042 for a seed and a step budget. Never remake these values.

Each is k, the step at which it was found, and the CRC-32 of the colours.
"""

import zlib

import networkx as nx
import pytest

from kcolor import Anneal, Budget, Coloring, Memetic, Orbits, Planes, RankGA, Weights, solve
from tests.solvers.genetic import paper_as_own

TUNED = RankGA(
    population=4,
    selective_pressure=5.0,
    max_mutation=0.05,
    weights=Weights(pairs=0.1, colors=0.3, std=0, avg=0),
    local_mutation=0.8,
)
ISLANDS = nx.disjoint_union(nx.petersen_graph(), nx.complete_graph(5))
ACHROMATIC, PSEUDOACHROMATIC = {"index": "achromatic"}, {"index": "pseudoachromatic"}


def stars(n):
    return Coloring(n, [u for u in range(n) for _ in range(u + 1, n)])


def root_of_unmet_pairs(x):
    return x.used - 0.1 * x.unmet_pairs**0.5 - x.split_classes - x.clashes - 1e-4 * x.colors[0]


OWN = RankGA(mutation=paper_as_own.mutation, fitness=root_of_unmet_pairs, population=7)

CASES = {
    "rank_ga": (RankGA(), {"n": 12}),
    "rank_ga, two blocks of genes": (RankGA(), {"n": 40}),
    "rank_ga, tuned": (TUNED, {"n": 20}),
    "rank_ga, restarts": (RankGA(population=5, avg="size", restart_after=3000), {"n": 14}),
    "rank_ga, fixed palette": (RankGA(palette=12, grow_palette=False), {"n": 10}),
    "rank_ga, achromatic": (TUNED, {"n": 12, **ACHROMATIC}),
    "rank_ga, pseudoachromatic": (RankGA(), {"n": 12, **PSEUDOACHROMATIC}),
    "rank_ga, host": (TUNED, {"host": "K6,7"}),
    "rank_ga, two components": (RankGA(local_mutation=0.5), {"host": ISLANDS}),
    "rank_ga, achromatic host": (RankGA(), {"host": "Q4", **ACHROMATIC}),
    "rank_ga, start from n - 1": (RankGA(), {"n": 14, "start": stars(13)}),
    "rank_ga, start from n + 1": (TUNED, {"n": 14, "start": stars(15)}),
    "rank_ga, own functions": (OWN, {"n": 12}),
    "rank_ga, own functions, achromatic host": (OWN, {"host": "K6,7", **ACHROMATIC}),
    "anneal": (Anneal(), {"n": 16}),
    "anneal, start": (Anneal(temperature=0.3), {"n": 16, "start": stars(15)}),
    "anneal, host": (Anneal(), {"host": "K6,7"}),
    "anneal, two components": (Anneal(), {"host": ISLANDS}),
    "memetic": (Memetic(local_steps=1000, mutation_steps=100), {"n": 18}),
    "memetic, start": (Memetic(population=7, local_steps=500), {"n": 18, "start": stars(18)}),
    "planes": (Planes(), {"n": 24}),
    "planes, start": (Planes(order=3), {"n": 20, "start": stars(19)}),
    "planes, two words": (Planes(), {"n": 70}),
    "orbits, achromatic": (Orbits(patience=3000), {"n": 14, **ACHROMATIC}),
    "orbits, pseudoachromatic": (Orbits(patience=3000), {"n": 14, **PSEUDOACHROMATIC}),
    "orbits, start": (Orbits(), {"n": 14, "start": stars(14), **PSEUDOACHROMATIC}),
    "orbits, host": (Orbits(), {"host": "K6,7", **ACHROMATIC}),
    "auto, small": ("auto", {"n": 11}),
    "auto, large": ("auto", {"n": 22}),
    "auto, achromatic": ("auto", {"n": 12, **ACHROMATIC}),
    "auto, pseudoachromatic": ("auto", {"n": 17, **PSEUDOACHROMATIC}),
}
COMPILED_APART = {"rank_ga, own functions", "rank_ga, own functions, achromatic host", "planes, two words"}

RELEASED = {
    "rank_ga": (17, 12714, 2406245123),
    "rank_ga, two blocks of genes": (26, 35412, 2566320064),
    "rank_ga, tuned": (28, 36526, 1967351389),
    "rank_ga, restarts": (21, 14769, 3692506275),
    "rank_ga, fixed palette": (12, 1209, 2042256260),
    "rank_ga, achromatic": (12, 903, 352699499),
    "rank_ga, pseudoachromatic": (26, 21177, 3745553595),
    "rank_ga, host": (13, 7931, 2327464760),
    "rank_ga, two components": (6, 468, 3669175167),
    "rank_ga, achromatic host": (11, 6591, 2365493030),
    "rank_ga, start from n - 1": (22, 37479, 1968268216),
    "rank_ga, start from n + 1": (23, 32452, 3385101781),
    "rank_ga, own functions": (19, 27027, 375326926),
    "rank_ga, own functions, achromatic host": (17, 29965, 3256943194),
    "anneal": (31, 39744, 3075685193),
    "anneal, start": (30, 20518, 3455494149),
    "anneal, host": (14, 2429, 1662896093),
    "anneal, two components": (6, 83, 633393651),
    "memetic": (33, 38606, 2587264179),
    "memetic, start": (30, 35409, 2936923664),
    "planes": (63, 7263, 1851238554),
    "planes, start": (47, 7061, 2887465603),
    "planes, two words": (315, 10362, 418656753),
    "orbits, achromatic": (39, 15337, 1664314326),
    "orbits, pseudoachromatic": (40, 34831, 1273797660),
    "orbits, start": (28, 26, 1516362544),
    "orbits, host": (12, 15, 2833058822),
    "auto, small": (18, 20108, 3183238956),
    "auto, large": (53, 6936, 3905450230),
    "auto, achromatic": (22, 24, 99265989),
    "auto, pseudoachromatic": (34, 2, 1975959810),
}


def outcome(name):
    solver, problem = CASES[name]
    result = solve(solver=solver, seed=3, budget=Budget(steps=40_000), **problem)
    return result.k, result.found_at_steps, zlib.crc32(repr(result.coloring.colors).encode())


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=pytest.mark.slow if name in COMPILED_APART else ()) for name in CASES]
)
def test_a_seed_gives_the_released_coloring(name):
    assert outcome(name) == RELEASED[name]
