"""The config of `compare`, read into one comparison for each n."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.catalog.solvers import check_run
from kcolor.model.checks import InputError, check_int
from kcolor.model.problem import DEFAULT, Problem
from kcolor.search.values import Budget

from .compose import compose, config_folders, is_config_file
from .definition import describe, study_name
from .jobs import SearchJob, can_write_in, plain_values, read_diagnostics
from .ns import read_ns
from .options import MAX_SEEDS, Tracking, check_text, read_path, read_storage, read_workers
from .problem import KEYS, read_problem
from .problem_names import name_part, problem_keys, problem_of_stored, stored_problem
from .solvers import Settings, code_hashes, read_solver
from .values import build, check_keys, digest, flatten, whole

MAX_ARMS = 20


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The arms of a comparison at one n, and what all their runs share. It is stored with those runs."""

    name: str
    n: int
    arms: Mapping[str, Settings]
    budget: Budget
    seed: int
    code: Mapping[str, str] = field(default_factory=dict)
    problem: Problem = DEFAULT

    @property
    def study_name(self) -> str:
        return study_name(self.name, self.n)

    def search(self, arm: str, seed: int) -> SearchJob:
        return SearchJob(n=self.n, problem=self.problem, settings=self.arms[arm], seed=seed, budget=self.budget)

    def to_stored(self) -> dict[str, Any]:
        return {key: value for key, value in asdict(self).items() if key != "problem"} | stored_problem(self.problem)

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Comparison":
        problem = problem_of_stored(stored, "comparison")
        plain = {key: stored[key] for key in ("name", "n", "arms", "seed", "code")}
        return cls(**plain, problem=problem, budget=Budget(**stored["budget"]))

    def config_values(self) -> dict[str, Any]:
        about = {"n": self.n, **problem_keys(self.problem), "seed": self.seed}
        arms = {"arms": list(self.arms), "arm": dict(enumerate(self.arms.values()))}
        return flatten({**about, **arms, "budget": asdict(self.budget), "code": self.code})


@dataclass(frozen=True, kw_only=True)
class CompareJob:
    comparisons: list[Comparison]
    seeds: int
    workers: int
    tracking: Tracking
    storage: str | None = None
    out: Path | None = None
    diagnostics: bool = False


def read_compare(config: DictConfig) -> CompareJob:
    given, problem = read_problem(config)
    ns = read_ns(given)
    keys = ["arms", "n", "seed", "seeds", "workers", "budget", "out", "study", "tracking"]
    values = plain_values(config, keys, ["diagnostics", *KEYS], ns[0])
    study = check_keys("study", values["study"], ["name", "storage"])
    seed, seeds, budget = whole(values["seed"]), whole(values["seeds"]), build(Budget, "budget", values["budget"])
    check_int("seeds", seeds, 1, MAX_SEEDS)
    check_int("seed", seed, 0, 2**62 - MAX_SEEDS)
    out = None if values["out"] is None else read_path("out", values["out"])
    if out and not can_write_in(out):
        raise InputError(f"out must be a folder that can be written, got {out}")
    arms = {arm: arm_config(arm, config_folders(config)) for arm in _read_arms(values["arms"])}
    settings = {n: {arm: arm_settings(arm, each, n, problem) for arm, each in arms.items()} for n in ns}
    for n in ns:
        check_run(
            SearchJob(n=n, problem=problem, settings=next(iter(settings[n].values())), seed=seed, budget=budget).spec()
        )
    code = {name: hashed for each in settings[ns[0]].values() for name, hashed in code_hashes(each).items()}
    if (name := study.get("name")) is None:
        unresolved = [[arm, OmegaConf.to_container(each.solver)] for arm, each in arms.items()]
        identity = [unresolved, asdict(budget), seed, code, *filter(None, [problem_keys(problem)])]
        name = f"compare{name_part(problem)}-{describe(budget)}-{digest(identity)}"
    check_text("study.name", name, 100)
    return CompareJob(
        comparisons=[
            Comparison(name=name, n=n, arms=settings[n], budget=budget, seed=seed, code=code, problem=problem)
            for n in ns
        ],
        seeds=seeds,
        workers=read_workers("workers", whole(values["workers"])),
        tracking=build(Tracking, "tracking", values["tracking"]),
        storage=read_storage(study.get("storage")),
        out=out,
        diagnostics=read_diagnostics(values),
    )


def arm_config(arm: str, folders: list[Path]) -> DictConfig:
    """The config that `kcolor solve` has for an option of the group `solver`, or for a file."""
    arguments = [arm] if is_config_file(arm) else [f"solver='{arm}'"]
    return compose("solve", [*arguments, *(f"--config-dir={each}" for each in folders)], lambda config: config)


def arm_settings(arm: str, config: DictConfig, n: int, problem: Problem) -> Settings:
    """The arm's solver at n. Whatever else its file says, such as a budget, is the comparison's to decide."""
    try:
        others = ["n", "seed", "budget", "start", "out", "tracking", "diagnostics", *KEYS]
        values = plain_values(config, ["solver"], others, n)
        if values.get("start"):
            raise InputError("an arm cannot have a warm start")
        return read_solver(values["solver"], n, problem)
    except InputError as error:
        raise InputError(f"{arm}: {error}") from error


def _read_arms(value: object) -> list[str]:
    arms = [value] if isinstance(value, str) else value
    if not isinstance(arms, list) or not 1 <= len(arms) <= MAX_ARMS:
        raise InputError(
            f"arms must list 1 to {MAX_ARMS} solvers or .yaml files, such as [rank_ga,anneal], got {value}"
        )
    for arm in arms:
        check_text("each of arms", arm, 200)
        if arms.count(arm) > 1:
            raise InputError(f"arms lists {arm} twice")
    return arms
