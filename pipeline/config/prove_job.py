"""The config of `prove`, read into a job that is checked before anything runs."""

from dataclasses import dataclass
from pathlib import Path

from omegaconf import DictConfig

from kcolor.model.checks import InputError
from kcolor.proofs.prove import check_proof
from kcolor.search.values import Budget

from .jobs import can_write_in, plain_values, read_out
from .options import Tracking, read_path, read_workers
from .values import build, check_keys, whole


@dataclass(frozen=True, kw_only=True)
class ProveJob:
    n: int
    k: int
    method: str
    workers: int
    budget: Budget
    out: Path | None
    proof: Path | None
    tracking: Tracking


def read_prove(config: DictConfig) -> ProveJob:
    values = plain_values(config, ["n", "k", "method", "budget", "out", "tracking"], ["workers", "proof"])
    n, k = whole(values["n"]), whole(values["k"])
    check_proof(n, k, values["method"])
    return ProveJob(
        n=n,
        k=k,
        method=values["method"],
        workers=read_workers("workers", whole(values.get("workers", 1))),
        budget=build(Budget, "budget", check_keys("budget", values["budget"], ["seconds", "steps"])),
        out=read_out(values["out"]),
        proof=_read_proof(values.get("proof")),
        tracking=build(Tracking, "tracking", values["tracking"]),
    )


def _read_proof(value: object) -> Path | None:
    if value is None:
        return None
    path = read_path("proof", value)
    if path.is_dir() or not can_write_in(path.resolve().parent):
        raise InputError(f"proof must be a file in a folder that can be written, got {value}")
    return path
