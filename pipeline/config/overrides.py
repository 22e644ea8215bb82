"""Prepares the arguments as people type them for Hydra's stricter grammar."""

import re
from pathlib import Path

from .own_file import register
from .passwords import URI_KEYS, hide

_TEXT_KEYS = (*URI_KEYS, "out", "start", "tracking.dir", "tracking.experiment", "study.name")


def prepare(arguments: list[str], config_name: str) -> list[str]:
    """The overrides first and then the flags, since Hydra cannot take them mixed."""
    multirun = bool({"-m", "--multirun"} & set(arguments))
    overrides, flags = [], []
    for previous, argument in zip(["", *arguments], arguments, strict=False):
        if not argument.startswith("-") and ("=" in argument or argument.startswith("~")):
            overrides.append(_quoted(argument, multirun))
        elif argument.lower().endswith((".yaml", ".yml")) and previous not in ("--config-name", "-cn"):
            flags += ["--config-name", register(Path(argument), config_name)]
        else:
            flags.append(argument)
    return overrides + _replaced_budget(overrides) + flags


def _quoted(override: str, multirun: bool) -> str:
    """A path, name or URI is text, whatever characters it holds."""
    key, equals, value = override.partition("=")
    if len(value) > 1 and value[0] == value[-1] and value[0] in "'\"" and key.lstrip("+") in URI_KEYS:
        value = value[1:-1]
    value = hide(value)  # under any key, for a mistyped one is quoted in the error
    as_typed = value == "null" or value.startswith(("'", '"')) or (multirun and "," in value)
    if key.lstrip("+") not in _TEXT_KEYS or not equals or as_typed:
        return key + equals + value
    escaped = re.sub(r"(\\*)('|$)", lambda match: match[1] * 2 + ("\\'" if match[2] else ""), value)
    return f"{key}='{escaped}'"


def _replaced_budget(overrides: list[str]) -> list[str]:
    """Seconds or steps given on the command line replace both of the config's."""
    limits = {"budget.seconds", "budget.steps"}
    given = {key.lstrip("+"): value for key, _, value in (override.partition("=") for override in overrides)}
    if any(given.get(key, "null") != "null" for key in limits):
        return [f"{key}=null" for key in limits - set(given)]
    return []
