"""The command that finds a colouring again."""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from kcolor.model.coloring import Coloring

_NEEDED = {"solver": str, "settings": Mapping, "seed": int, "found_at_steps": int}


def with_command(coloring: Coloring) -> Coloring:
    """Add `command` to the provenance of a run from scratch. Any other provenance does not tell enough."""
    run = coloring.provenance
    if "start_k" in run or not all(isinstance(run.get(key), kind) for key, kind in _NEEDED.items()):
        return coloring
    keys = [
        f"n={coloring.n}",
        f"solver={run['solver']}",
        *_overrides("solver", run["settings"]),
        f"seed={run['seed']}",
        f"budget.steps={max(1, run['found_at_steps'])}",
    ]
    return replace(coloring, provenance={**run, "command": shlex.join(["kcolor", "solve", *keys])})


def _overrides(key: str, value: Any) -> Iterator[str]:
    """Every setting that has a value, so that a later change of a default does not change the run."""
    if isinstance(value, Mapping):
        for name, inner in value.items():
            yield from _overrides(f"{key}.{name}", inner)
    elif value is not None:
        yield f"{key}={str(value).lower() if isinstance(value, bool) else value}"
