"""Prepares overrides as people type them for Hydra's stricter grammar."""

import re
from collections.abc import Mapping

from .passwords import URI_KEYS, hide

TEXT_KEYS = (
    *URI_KEYS,
    *("out", "start", "host", "proof", "tracking.dir", "tracking.experiment", "study.name"),
    *("solver._target_", "solver.mutation", "solver.fitness"),
)
_LIMITS = "budget.seconds", "budget.steps"


def is_override(argument: str) -> bool:
    return not argument.startswith("-") and ("=" in argument or argument.startswith("~"))


def prepare(overrides: list[str], multirun: bool, chosen: Mapping[str, object]) -> list[str]:
    """The overrides for Hydra. `chosen` holds the options of groups that a config file picks."""
    given = {key.lstrip("+"): value for key, _, value in (each.partition("=") for each in overrides)}
    implied = implied_by(given, {**chosen, **given})
    return [_for_hydra(each, multirun) for each in overrides] + [f"{key}={implied[key] or 'null'}" for key in implied]


def implied_by(given: Mapping[str, object], chosen: Mapping[str, object]) -> dict[str, str | None]:
    """What some keys mean for others, on the command line and in a file alike.

    Seconds or steps replace both of the config's limits. The user's own class inherits nothing from rank_ga.yaml.
    A host stands in place of n.
    """
    limited = any(given.get(key) not in (None, "null") for key in _LIMITS)
    implied: dict[str, str | None] = {key: None for key in _LIMITS if limited and key not in given}
    if given.get("host") not in (None, "null") and "n" not in given:
        implied["n"] = None
    return implied | ({"solver": "own"} if "solver._target_" in given and "solver" not in chosen else {})


def _for_hydra(override: str, multirun: bool) -> str:
    key, equals, value = override.partition("=")
    if not equals or key.startswith("~"):
        return override
    bare = key.lstrip("+")
    if bare.startswith(("solver.", "space.params")):  # the solver, not a file, knows which keys there are
        key = f"++{bare}"
    if len(value) > 1 and value[0] == value[-1] and value[0] in "'\"" and bare in URI_KEYS:
        value = value[1:-1]
    several = multirun and bare in TEXT_KEYS and not value.startswith(("'", '"'))
    comma = r",(?! *[0-9]+[ }]*(?:,|$))" if bare == "host" else ","  # K5,5 is one host
    parts = [
        hide(part) for part in (re.split(comma, value) if several else [value])
    ]  # a mistyped key's error quotes it
    if bare == "arms" and not re.search(r"""['"]|\],\[""", value):
        return f"{key}=[{','.join(_quoted(arm.strip()) for arm in value.strip('[]').split(',') if arm.strip())}]"
    return f"{key}={','.join(map(_quoted, parts) if bare in TEXT_KEYS else parts)}"


def _quoted(value: str) -> str:
    """A path, name or URI is text, whatever characters it holds."""
    if value == "null" or value.startswith(("'", '"')):
        return value
    escaped = re.sub(r"(\\*)('|$)", lambda match: match[1] * 2 + ("\\'" if match[2] else ""), value)
    return f"'{escaped}'"
