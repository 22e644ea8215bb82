"""The keys that say where and how a command runs: its store, its databases and its workers."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from kcolor.model.checks import InputError, check_int

from .passwords import hide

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
    """The number of processes: by default the cores that this one may use, as a cluster or a container limits them."""
    if value is None:
        from joblib import cpu_count

        return int(cpu_count())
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


def read_name(name: object) -> str | None:
    """The checked `study.name`."""
    if name is None:
        return None
    check_text("study.name", name, 100)
    return str(name)
