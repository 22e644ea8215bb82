"""Solvers whose results are known by construction. Tests copy this file into a folder, as a user's own.py."""

import os
import random
import signal
from dataclasses import dataclass
from functools import cache

import kcolor


@cache
def with_colors(n, k):
    """The record with its last classes merged. Classes that meet stay connected when they are merged."""
    return kcolor.Coloring.from_labels(n, (min(color, k - 1) for color in kcolor.best_known(n).colors))


class Jump:
    """Has k colours from step `at` on."""

    def __init__(self, n, k, at):
        self.n, self.k, self.at, self.steps = n, k, at, 0

    def advance(self, until):
        self.steps = min(until, self.at) if self.steps < self.at else min(until, self.steps + 10**6)

    def best(self):
        return with_colors(self.n, self.k) if self.steps >= self.at else None


@dataclass(frozen=True)
class Toy:
    """k is 10, plus 3 for `a`, plus 2 if both `b` and `c` are 0. `idle` does nothing but shake the time of the find."""

    a: int = 0
    b: int = 1
    c: int = 1
    idle: int = 0

    def begin(self, n, seed, start):
        k = 10 + 3 * self.a + 2 * (self.b == self.c == 0)
        return Jump(n, k, random.Random(f"{self.idle} {seed}").randint(1, 20) if self.idle else 10)


@dataclass(frozen=True)
class Fragile:
    """k is 10 + level, but the level 2 is a fault."""

    level: int = 0

    def begin(self, n, seed, start):
        return Jump(n, 10 + self.level, 10 // (self.level != 2))


@dataclass(frozen=True)
class Rate:
    """Best where `rate` times the number of edges is 4."""

    rate: float = 0.5

    def begin(self, n, seed, start):
        return Jump(n, max(2, kcolor.best_known(n).k - 1 - round(abs(self.rate * n * (n - 1) / 2 - 4))), 10)


@dataclass(frozen=True)
class Crashing:
    """k is 10, but on the seed `on`, or on every seed if that is -1, it ends its process in the way `how`."""

    on: int = 1
    how: str = "signal"

    def begin(self, n, seed, start):
        if self.on in (seed, -1):
            if self.how == "raise":
                raise ZeroDivisionError("as planned")
            if self.how == "signal":
                os.kill(os.getpid(), signal.SIGSEGV)
            os._exit(0)
        return Jump(n, 10, 10)


@dataclass(frozen=True)
class Hill:
    """k falls by 1 for each 0.15 that `x` is from `top` + `drift`·(n − 14), and by 1 more on a third of the runs.

    `idle` does nothing, and nor does `extra` unless `mode` is "b". An `x` below 0 or above `most` is refused.
    """

    x: float = 0.1
    idle: float = 0.5
    mode: str = "a"
    extra: int = 0
    top: float = 0.5
    drift: float = 0.0
    most: float = 9.0

    def __post_init__(self):
        if not 0 <= self.x <= self.most:
            raise ValueError("x is out of bounds")

    def begin(self, n, seed, start):
        chance = random.Random(f"{n} {seed} {self.x}")
        falls = int(abs(self.x - self.top - self.drift * (n - 14)) / 0.15) + (chance.random() < 1 / 3)
        return Jump(n, max(2, 18 - falls + (self.extra if self.mode == "b" else 0)), chance.randint(1, 20))


@dataclass(frozen=True)
class Paces:
    """Of 100 steps: `late` has the best score, `sprint` reaches k = 12 first, and `steady` has the best mean k."""

    pace: str = "idle"

    def begin(self, n, seed, start):
        k, at = {"idle": (11, 50), "late": (20, 95), "sprint": (12, 2), "steady": (17, 10)}[self.pace]
        return Jump(n, k, at + seed % 2)
