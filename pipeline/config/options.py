"""The typed groups `tracking` and `study`. Their defaults are in conf/."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from kcolor.model.checks import InputError, check_choice, check_int, check_real

from .passwords import hide

MAX_SEEDS = 1000


def check_text(key: str, value: object, longest: int) -> None:
    if not isinstance(value, str) or not value.strip() or len(value) > longest or not value.isprintable():
        raise InputError(f"{key} must be text of 1 to {longest} printable characters, got {value!r}")


def read_path(key: str, value: object) -> Path:
    check_text(key, value, 4000)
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


@dataclass(frozen=True, kw_only=True)
class StudyOptions:
    name: str | None
    trials: int
    seeds: int
    validation_seeds: int
    sampler: str
    pruner: str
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
        check_choice("study.sampler", self.sampler, ("tpe", "random"))
        check_choice("study.pruner", self.pruner, ("median", "halving", "none"))
        check_choice("study.from_neighbor", self.from_neighbor, (True, False))
        if not isinstance(self.ablations, list):
            raise InputError(f"study.ablations must be a list such as [weights.std], got {self.ablations!r}")
        check_int("study.check_seeds", self.check_seeds, 0, MAX_SEEDS)
        check_real("study.check_seconds", self.check_seconds, 0, above=True)
        object.__setattr__(self, "storage", read_storage(self.storage))
