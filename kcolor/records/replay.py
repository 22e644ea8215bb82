"""The command that finds a colouring again."""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from kcolor.io.hosts import host_key
from kcolor.model.coloring import Coloring

_NEEDED = {"solver": str, "settings": Mapping, "seed": int, "found_at_steps": int}


def with_command(coloring: Coloring, start: Coloring | None = None) -> Coloring:
    """Add `command` to the provenance of a run from scratch, or from a `start` that has a command of its own.

    Any other provenance does not tell enough, and no command repeats own operators that followed the clock.
    """
    run, earlier = coloring.provenance, start.provenance.get("command") if start else None
    if ("start_k" in run and not earlier) or not all(isinstance(run.get(key), kind) for key, kind in _NEEDED.items()):
        return coloring
    if "planned_steps" in run and not isinstance(run["planned_steps"], int):
        return coloring
    host = coloring.problem.host
    keys = [f"host={host_key(host)}" if host else f"n={coloring.n}"]
    if not coloring.problem.rules.is_default:
        keys.append(f"index={coloring.problem.index}")
    keys += [
        f"solver={run['solver']}",
        *_overrides("solver", run["settings"]),
        f"seed={run['seed']}",
    ]
    if "planned_steps" in run:  # own operators read their progress, which fewer steps would change
        keys += [f"budget.steps={run['planned_steps']}", f"budget.target={coloring.k}"]
    else:
        keys.append(f"budget.steps={max(1, run['found_at_steps'])}")
    command = shlex.join(["kcolor", "solve", *keys])
    if earlier:
        file = f"start{earlier.count(' && ') + 1}.json"
        command = f"{earlier} out={file} && {command} start={file}"
    return replace(coloring, provenance={**run, "command": command})


def _overrides(key: str, value: Any) -> Iterator[str]:
    """Every setting that has a value, so that a later change of a default does not change the run."""
    if isinstance(value, Mapping):
        for name, inner in value.items():
            yield from _overrides(f"{key}.{name}", inner)
    elif value is not None:
        yield f"{key}={str(value).lower() if isinstance(value, bool) else value}"
