"""Reads the configs of `solve` and of the store's commands, and the keys that all commands share, into checked jobs."""

import json
import os
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.api.solvers import check_run, load_start
from kcolor.io import format_of
from kcolor.io.hosts import as_host, problem_at
from kcolor.model.checks import MAX_PLANES_N, InputError, check_choice, check_int
from kcolor.model.coloring import Coloring
from kcolor.model.indices import CONNECTED
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.values import Budget, RunSpec

from .budget import read_budget
from .options import Origin, Tracking, check_text, read_path, read_storage
from .problem import problem_keys
from .solvers import Settings, build_solver, read_solver, with_numbers
from .values import boolean, build, check_keys, digest, read_ns, whole


@dataclass(frozen=True, kw_only=True)
class SearchJob:
    """One search, in plain values."""

    n: int
    settings: Settings
    seed: int
    budget: Budget
    problem: Problem = DEFAULT
    start: Coloring | None = None
    start_path: Path | None = None
    diagnostics: bool = False
    planned_steps: int | None = None  # in a rerun, the budget that an own operator's `progress` was of

    @property
    def numeric_settings(self) -> Settings:
        """Its settings with each x/G worked out."""
        return with_numbers(self.settings, self.n, self.problem)

    def checkpoint_name(self, start: object) -> str:
        """A name that only the same search has, given something that stands for what it began from."""
        parts = [self.numeric_settings, self.seed, asdict(self.budget), start]
        if problem := problem_keys(self.problem):
            parts.append(problem)
        return f"n{self.n}-{digest(parts, 16)}"

    def spec(self) -> RunSpec:
        solver = build_solver(self.numeric_settings)
        return RunSpec(
            n=self.n,
            solver=solver,
            seed=self.seed,
            budget=self.budget,
            start=self.start,
            problem=self.problem,
            planned_steps=self.planned_steps,
        )


@dataclass(frozen=True, kw_only=True)
class SolveJob:
    search: SearchJob
    out: Path | None
    tracking: Tracking
    origin: Origin


@dataclass(frozen=True, kw_only=True)
class StoreJob:
    tracking: Tracking
    storage: str | None


@dataclass(frozen=True, kw_only=True)
class ExperimentJob:
    """How a command is to work on a study or a comparison.

    target_can_move: its target is a word such as `record`, so the k that it began with holds.
    command: the words that asked for it, without passwords.
    label: stands before the n of its progress bars.
    """

    workers: int
    tracking: Tracking
    storage: str | None = None
    diagnostics: bool = False
    target_can_move: bool = False
    command: str = ""
    label: str = ""


def read_solve(config: DictConfig) -> SolveJob:
    given, problem = read_problem(config)
    if not isinstance(whole(given), int):
        raise InputError(
            f"n must be one whole number from 2 to {MAX_PLANES_N}, got {given}; --multirun n=9,10 runs several"
        )
    n = whole(given)
    check_int("n", n, 2, MAX_PLANES_N)
    values = plain_values(
        config, ["n", "seed", "solver", "budget", "start", "out", "tracking"], ["diagnostics", *KEYS], n
    )
    start, start_path = read_start(values, problem)
    search = SearchJob(
        n=n,
        settings=read_solver(values["solver"], n, problem),
        problem=problem,
        seed=whole(values["seed"]),
        budget=read_budget(values["budget"]).at(n, problem),
        start=start,
        start_path=start_path,
        diagnostics=read_diagnostics(values),
    )
    check_run(search.spec())
    tracking = build(Tracking, "tracking", values["tracking"])
    if (out := read_out(values["out"])) and problem.host and format_of(out) == "genome":
        raise InputError(f"out={out} would be a genome, which lists no edges; for a host, choose another suffix")
    return SolveJob(search=search, out=out, tracking=tracking, origin=origin_of(config))


def read_store(config: DictConfig) -> StoreJob:
    values = plain_values(config, ["tracking", "study"])
    storage = check_keys("study", values["study"], ["storage"]).get("storage")
    return StoreJob(tracking=build(Tracking, "tracking", values["tracking"]), storage=read_storage(storage))


def plain_values(
    config: DictConfig, required: list[str], optional: list[str] | None = None, n: int | None = None
) -> dict[str, Any]:
    """The config as plain values, with only these keys. Those that depend on n are taken at `n`."""
    own: Any = OmegaConf.masked_copy(config, [str(key) for key in config if key != "hydra"])
    if n is not None:
        own.n = n
    values = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
    return check_keys("", values, required + (optional or []), required)


def read_start(values: dict[str, Any], problem: Problem) -> tuple[Coloring | None, Path | None]:
    """The colouring to begin from, and its file."""
    if values.get("start") is None:
        return None, None
    path = read_path("start", values["start"])
    return load_start(path, problem), path


def read_diagnostics(values: dict[str, Any]) -> bool:
    diagnostics = boolean(values.get("diagnostics", False))
    check_choice("diagnostics", diagnostics, (True, False))
    return bool(diagnostics)


def read_out(value: object) -> Path | None:
    """The file for a colouring."""
    if path := read_file_to_write("out", value):
        format_of(path)  # refuses an unknown suffix
    return path


def read_file_to_write(key: str, value: object) -> Path | None:
    if value is None:
        return None
    path = read_path(key, value)
    if path.is_dir() or not can_write_in(path.resolve().parent):
        raise InputError(f"{key} must be a file in a folder that can be written, got {value}")
    return path


def can_write_in(folder: Path) -> bool:
    """Whether the folder can be written, or can be made."""
    nearest = next(each for each in (folder.resolve(), *folder.resolve().parents) if each.exists())
    return nearest.is_dir() and os.access(nearest, os.W_OK)


_VARIABLE = "KCOLOR_MULTIRUN"


def announce(name: str, varied_keys: Iterable[str]) -> None:
    os.environ[_VARIABLE] = json.dumps([name, list(varied_keys)])


def origin_of(config: DictConfig) -> Origin:
    name, keys = json.loads(os.environ.get(_VARIABLE, "[null, []]"))
    overrides = [each.lstrip("+") for each in OmegaConf.select(config, "hydra.overrides.task", default=[])]
    return Origin(
        solver=OmegaConf.select(config, "hydra.runtime.choices.solver", default=""),
        varied=tuple(each for each in overrides if each.partition("=")[0] in keys),
        multirun=name or None,
    )


KEYS = ["index", "host"]


def read_problem(config: DictConfig) -> tuple[Any, Problem]:
    """The config's n, still to be checked, and its problem. A host stands in place of n."""
    index, host = config.get("index", CONNECTED), config.get("host")
    if host is None:
        return _plain(config.n), Problem(index)
    check_text("host", host, 4000)
    graph, given = as_host(host), OmegaConf.select(config, "n")
    if given is not None:
        for n in read_ns(_plain(given)):
            problem_at(n, index, graph)  # refuses any n but the host's
    return problem_at(None, index, graph)


def _plain(value: Any) -> Any:
    return OmegaConf.to_container(value, resolve=True) if OmegaConf.is_list(value) else value
