"""The config of `compare`, read into one comparison for each n."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.catalog.solvers import check_run
from kcolor.model.checks import InputError, check_int
from kcolor.search.values import Budget

from .compose import compose, config_folders, is_config_file
from .definition import FORMAT, describe, study_name
from .jobs import SearchJob, can_write_in, plain_values, read_diagnostics
from .ns import read_ns
from .options import MAX_SEEDS, Tracking, check_text, read_path, read_storage, read_workers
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

    @property
    def study_name(self) -> str:
        return study_name(self.name, self.n)

    def to_stored(self) -> dict[str, Any]:
        return asdict(self) | {"format": FORMAT}

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> "Comparison":
        if stored["format"] > FORMAT:
            raise InputError(f"the comparison {stored['name']!r} was made by a newer kcolor; upgrade kcolor to open it")
        plain = {key: stored[key] for key in ("name", "n", "arms", "seed", "code")}
        return cls(**plain, budget=Budget(**stored["budget"]))

    def config_values(self) -> dict[str, Any]:
        arms = {"arms": list(self.arms), "arm": dict(enumerate(self.arms.values()))}
        return flatten({"n": self.n, "seed": self.seed, **arms, "budget": asdict(self.budget), "code": self.code})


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
    ns = read_ns(OmegaConf.to_container(config.n, resolve=True) if OmegaConf.is_list(config.n) else config.n)
    keys = ["arms", "n", "seed", "seeds", "workers", "budget", "out", "study", "tracking"]
    values = plain_values(config, keys, ["diagnostics"])
    study = check_keys("study", values["study"], ["name", "storage"])
    seed, seeds, budget = whole(values["seed"]), whole(values["seeds"]), build(Budget, "budget", values["budget"])
    check_int("seeds", seeds, 1, MAX_SEEDS)
    check_int("seed", seed, 0, 2**62 - MAX_SEEDS)
    out = None if values["out"] is None else read_path("out", values["out"])
    if out and not can_write_in(out):
        raise InputError(f"out must be a folder that can be written, got {out}")
    arms = {arm: arm_config(arm, config_folders(config)) for arm in _read_arms(values["arms"])}
    settings = {n: {arm: arm_settings(arm, each, n) for arm, each in arms.items()} for n in ns}
    for n in ns:
        check_run(SearchJob(n=n, settings=next(iter(settings[n].values())), seed=seed, budget=budget).spec())
    code = {name: hashed for each in settings[ns[0]].values() for name, hashed in code_hashes(each).items()}
    if (name := study.get("name")) is None:
        unresolved = [[arm, OmegaConf.to_container(each.solver)] for arm, each in arms.items()]
        name = f"compare-{describe(budget)}-{digest([unresolved, asdict(budget), seed, code])}"
    check_text("study.name", name, 100)
    return CompareJob(
        comparisons=[Comparison(name=name, n=n, arms=settings[n], budget=budget, seed=seed, code=code) for n in ns],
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


def arm_settings(arm: str, config: DictConfig, n: int) -> Settings:
    """The arm's solver at n. Whatever else its file says, such as a budget, is the comparison's to decide."""
    try:
        others = ["n", "seed", "budget", "start", "out", "tracking", "diagnostics"]
        values = plain_values(config, ["solver"], others, n)
        if values.get("start"):
            raise InputError("an arm cannot have a warm start")
        return read_solver(values["solver"], n)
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
