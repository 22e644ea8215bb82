"""Each command's config, read into a job that is checked in full before anything runs."""

import os
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from kcolor.catalog.solvers import check_run
from kcolor.formats import check_writable_format, load
from kcolor.model.checks import MAX_SEARCH_N, InputError, check_choice, check_int
from kcolor.model.coloring import Coloring
from kcolor.search.protocols import Solver
from kcolor.search.values import Budget, RunSpec

from .definition import Definition, automatic_name
from .ns import read_ns
from .options import StudyOptions, Tracking, read_path, read_storage, read_workers
from .space import read_space
from .values import build, build_solver, changed, check_keys, flatten, for_n, whole


@dataclass(frozen=True, kw_only=True)
class SolveJob:
    n: int
    seed: int
    solver: Solver
    budget: Budget
    start: Coloring | None
    start_path: Path | None
    out: Path | None
    tracking: Tracking


@dataclass(frozen=True, kw_only=True)
class SweepJob:
    studies: list[Definition]
    options: StudyOptions
    workers: int
    tracking: Tracking


@dataclass(frozen=True, kw_only=True)
class ProveJob:
    n: int
    k: int
    method: str
    budget: Budget
    out: Path | None
    tracking: Tracking


@dataclass(frozen=True, kw_only=True)
class StoreJob:
    tracking: Tracking
    storage: str | None


def read_solve(config: DictConfig) -> SolveJob:
    if not isinstance(whole(config.n), int):
        raise InputError(
            f"n must be one whole number from 2 to {MAX_SEARCH_N}, got {config.n}; --multirun n=9,10 runs several"
        )
    check_int("n", whole(config.n), 2, MAX_SEARCH_N)
    values = _values(config, ["n", "seed", "solver", "budget", "start", "out", "tracking"])
    n, seed, solver = whole(values["n"]), whole(values["seed"]), build_solver(values["solver"])
    budget = build(Budget, "budget", values["budget"])
    start_path = None if values["start"] is None else read_path("start", values["start"])
    start = load(start_path) if start_path else None
    check_run(RunSpec(n=n, solver=solver, seed=seed, budget=budget, start=start))
    return SolveJob(
        n=n,
        seed=seed,
        solver=for_n(solver, n),
        budget=budget,
        start=start,
        start_path=start_path,
        out=_out(values["out"]),
        tracking=build(Tracking, "tracking", values["tracking"]),
    )


def read_sweep(config: DictConfig) -> SweepJob:
    ns = read_ns(OmegaConf.to_container(config.n, resolve=True) if OmegaConf.is_list(config.n) else config.n)
    keys = ["n", "seed", "workers", "solver", "budget", "study", "tracking"]
    per_n = [_values(OmegaConf.merge(config, {"n": n}), keys, ["space"]) for n in ns]
    options = build(StudyOptions, "study", per_n[0]["study"])
    workers = read_workers("workers", whole(per_n[0]["workers"]))
    unresolved: Any = OmegaConf.to_container(config.solver) if OmegaConf.is_dict(config.solver) else {}
    return SweepJob(
        studies=[_definition(values, options, unresolved) for values in per_n],
        options=options,
        workers=workers,
        tracking=build(Tracking, "tracking", per_n[0]["tracking"]),
    )


def read_prove(config: DictConfig) -> ProveJob:
    from kcolor.proofs.prove import check_proof

    values = _values(config, ["n", "k", "method", "budget", "out", "tracking"])
    n, k = whole(values["n"]), whole(values["k"])
    check_proof(n, k, values["method"])
    return ProveJob(
        n=n,
        k=k,
        method=values["method"],
        budget=build(Budget, "budget", check_keys("budget", values["budget"], ["seconds", "steps"])),
        out=_out(values["out"]),
        tracking=build(Tracking, "tracking", values["tracking"]),
    )


def read_store(config: DictConfig) -> StoreJob:
    values = _values(config, ["tracking", "study"])
    storage = check_keys("study", values["study"], ["storage"]).get("storage")
    return StoreJob(tracking=build(Tracking, "tracking", values["tracking"]), storage=read_storage(storage))


def _values(config: Any, required: list[str], optional: list[str] | None = None) -> dict[str, Any]:
    own = OmegaConf.masked_copy(config, [key for key in config if key != "hydra"])
    values = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
    return check_keys("", values, required + (optional or []), required)


def _definition(values: dict[str, Any], options: StudyOptions, unresolved_solver: dict[str, Any]) -> Definition:
    n, seed, solver = values["n"], whole(values["seed"]), build_solver(values["solver"])
    budget = build(Budget, "budget", values["budget"])
    check_run(RunSpec(n=n, solver=solver, seed=seed, budget=budget))
    solver = for_n(solver, n)
    space = check_keys("space", values.get("space") or _own_space(solver), ["name", "params"], ["params"])
    for key in options.ablations:
        check_choice("study.ablations", key, list(flatten(values["solver"]))[1:])
        try:
            changed(solver, {key: 0}).check(n)
        except InputError as error:
            raise InputError(f"study.ablations: {error}") from error
    return Definition(
        name=options.name or automatic_name(unresolved_solver, space, budget, seed, options),
        n=n,
        baseline=solver,
        space=read_space(space["params"], solver, n),
        budget=budget,
        seed=seed,
        seeds=options.seeds,
        sampler=options.sampler,
        pruner=options.pruner,
    )


def _own_space(solver: Solver) -> Any:
    """The space of a solver file that has none under its own name."""
    text = (files("kcolor.conf") / "space" / f"{solver.name}.yaml").read_text(encoding="utf-8")
    return OmegaConf.to_container(OmegaConf.create(text))


def _out(value: object) -> Path | None:
    if value is None:
        return None
    path = read_path("out", value)
    check_writable_format(path)
    folder = next(parent for parent in path.resolve().parents if parent.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"out must be a file in a folder that can be written, got {value}")
    return path
