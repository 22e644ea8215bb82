"""The config of `prove`, read into a job that is checked before anything runs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from omegaconf import DictConfig

from kcolor.model.checks import InputError
from kcolor.model.problem import Problem
from kcolor.proofs.prove import check_proof, check_unlogged
from kcolor.search.values import Budget

from .jobs import KEYS, plain_values, read_file_to_write, read_out, read_problem
from .options import Tracking, read_workers
from .values import build, check_keys, whole


@dataclass(frozen=True, kw_only=True)
class ProveJob:
    n: int
    problem: Problem
    k: int
    method: str
    workers: int
    budget: Budget
    out: Path | None
    proof: Path | None
    tracking: Tracking


def read_prove(config: DictConfig) -> ProveJob:
    given, problem = read_problem(config)
    n = whole(given)
    values = plain_values(config, ["n", "k", "method", "budget", "out", "tracking"], ["workers", "proof", *KEYS], n)
    k = whole(values["k"])
    if problem.is_default:
        check_proof(n, k, values["method"])
    else:
        check_unlogged(n, problem, k)
        _refuse_keys_of_logged_search(values, problem)
    return ProveJob(
        n=n,
        problem=problem,
        k=k,
        method=values["method"],
        workers=read_workers("workers", whole(values.get("workers", 1))),
        budget=build(Budget, "budget", check_keys("budget", values["budget"], ["seconds", "steps"])),
        out=read_out(values["out"]),
        proof=read_file_to_write("proof", values.get("proof")),
        tracking=build(Tracking, "tracking", values["tracking"]),
    )


def _refuse_keys_of_logged_search(values: dict[str, Any], problem: Problem) -> None:
    for key, default in {"proof": None, "method": "both", "workers": 1}.items():
        if values.get(key, default) != default:
            raise InputError(
                f"{key} is only for ψ_c of a complete graph; for {problem} there is one search, "
                "which runs on one thread and writes no log"
            )
