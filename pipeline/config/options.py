"""The typed groups `tracking` and `study`. Their defaults are in conf/."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from kcolor.model.checks import InputError, check_choice, check_int, check_real

from .passwords import hide
from .values import read_ns

MAX_SEEDS = 1000


def check_text(key: str, value: object, longest: int) -> None:
    if not isinstance(value, str) or not value.strip() or len(value) > longest or not value.isprintable():
        raise InputError(f"{key} must be text of 1 to {longest} printable characters, got {value!r}")


def read_path(key: str, value: object) -> Path:
    check_text(key, str(value) if isinstance(value, Path) else value, 4000)
    return Path(os.path.expanduser(str(value)))  # noqa: PTH111 (Path.expanduser raises on an unknown user)


def read_uri(key: str, value: object, schemes: tuple[str, ...]) -> str | None:
    """The URI with its password hidden."""
    if value is None:
        return None
    uri = hide(str(value))
    scheme = re.match(r"([a-z]+)(\+\w+)?://.", uri)
    if not scheme or scheme[1] not in schemes:
        raise InputError(f"{key} must be null or a URI that begins with {' or '.join(s + '://' for s in schemes)}")
    return uri


def read_storage(value: object) -> str | None:
    return read_uri("study.storage", value, ("postgresql", "sqlite"))


def read_workers(key: str, value: int | None) -> int:
    """By default the cores that this process may use, which a cluster sets below the machine's."""
    if value is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    check_int(key, value, 1, 1024)
    return value


@dataclass(frozen=True, kw_only=True)
class Tracking:
    dir: Path
    uri: str | None
    experiment: str

    def __post_init__(self) -> None:
        check_text("tracking.experiment", self.experiment, 200)
        object.__setattr__(self, "dir", read_path("tracking.dir", self.dir))
        object.__setattr__(self, "uri", read_uri("tracking.uri", self.uri, ("http", "https", "postgresql", "sqlite")))

    @property
    def is_server(self) -> bool:
        return (self.uri or "").startswith("http")


@dataclass(frozen=True, kw_only=True)
class StudyOptions:
    name: str | None
    trials: int
    seeds: int
    validation_seeds: int
    sampler: str | None
    pruner: str | None
    effects: bool
    pool: bool
    test_n: list[int]
    from_neighbor: bool
    ablations: list[str]
    check_seeds: int
    check_seconds: float
    storage: str | None

    def __post_init__(self) -> None:
        if self.name is not None:
            check_text("study.name", self.name, 100)
        check_int("study.trials", self.trials, 1, 1_000_000)
        check_int("study.seeds", self.seeds, 1, MAX_SEEDS)
        check_int("study.validation_seeds", self.validation_seeds, 0, MAX_SEEDS)
        if self.sampler is not None:
            check_choice("study.sampler", self.sampler, ("model", "tpe", "random", "grid"))
        if self.pruner is not None:
            check_choice("study.pruner", self.pruner, ("race", "median", "halving", "none"))
        if self.sampler == "grid" and self.pruner not in (None, "none"):
            raise InputError("a grid runs every seed of every combination, so study.pruner must be none or left out")
        check_choice("study.effects", self.effects, (True, False))
        check_choice("study.pool", self.pool, (True, False))
        object.__setattr__(self, "test_n", [] if self.test_n == [] else read_ns(self.test_n, key="study.test_n"))
        if self.test_n and not self.pool:
            raise InputError("study.test_n needs study.pool=true")
        if self.pool and self.from_neighbor:
            raise InputError("study.pool=true tunes all n at once, so study.from_neighbor must be false")
        check_choice("study.from_neighbor", self.from_neighbor, (True, False))
        if not isinstance(self.ablations, list):
            raise InputError(f"study.ablations must be a list such as [weights.std], got {self.ablations!r}")
        check_int("study.check_seeds", self.check_seeds, 0, MAX_SEEDS)
        check_real("study.check_seconds", self.check_seconds, 0, above=True)
        object.__setattr__(self, "storage", read_storage(self.storage))


@dataclass(frozen=True, kw_only=True)
class Origin:
    """How a job was asked for, which shows in its runs' names.

    solver: the option of the group `solver`, such as rank_ga_tuned.
    varied: the overrides that tell it from the other jobs of its multirun.
    multirun: a name for that multirun, which stays the same until all its jobs have finished.
    """

    solver: str = ""
    varied: tuple[str, ...] = ()
    multirun: str | None = None

    def suffix(self, *shown: str) -> str:
        """For a run's name, which already shows the keys `shown`."""
        rest = [each for each in self.varied if each.partition("=")[0] not in shown]
        return f" ({', '.join(rest)})"[:150] if rest else ""
