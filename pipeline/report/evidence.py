"""The files with which anyone can check the bounds without kcolor: the proof logs, and both checkers."""

from collections.abc import Iterable
from importlib.resources import files

from kcolor.proofs.refuted import LOGS


def log_name(n: int) -> str | None:
    """Where the log for this n goes, if there is one."""
    return f"proofs/{LOGS[n].name}" if n in LOGS else None


def log_files(orders: Iterable[int]) -> dict[str, bytes]:
    return {name: LOGS[n].read_bytes() for n in orders if (name := log_name(n))}


def checker_files() -> dict[str, bytes]:
    return {
        "check.py": files("kcolor.records").joinpath("check.py").read_bytes(),
        "check_proof.py": files("kcolor.proofs").joinpath("check.py").read_bytes(),
    }
