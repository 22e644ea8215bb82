"""A config file named on the command line. It means what the same keys mean on the command line."""

import re
from pathlib import Path
from typing import Any

import yaml
from hydra.core.config_store import ConfigStore
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from kcolor.io.text import read_text
from kcolor.model.checks import InputError

from .overrides import implied_by
from .passwords import hide_in, scrub
from .values import changed
from .yaml_values import entries_of

NAME = "own_file"  # under its own name, a file called config.yaml or solve.yaml would lose to the one in conf/
_BASES = "config", "solve", "prove", "compare"
_GROUPS = "solver", "space", "budget", "experiment", "tracking"


def register(path: Path, base: str) -> dict[str, str]:
    """Give the file to Hydra as `NAME`, over the command's config `base`. Returns the options that it picks."""
    try:
        given = _read(path)
        defaults = given.pop("defaults", [])
        if not isinstance(defaults, list):
            raise InputError("defaults must be a list")
        chosen = {key: given.pop(key) for key in list(given) if _is_choice(key, given[key])}
        picked = _picked(defaults)
        for key, value in implied_by(given, picked | chosen).items():
            if key in _GROUPS:
                chosen[key] = value
            else:
                given[key] = value
        config = OmegaConf.create({"defaults": _defaults(defaults, base, chosen)} | changed({}, given))
    except yaml.MarkedYAMLError as error:  # its own message quotes the line, which may hold a password
        line = f"line {error.problem_mark.line + 1} is " if error.problem_mark else ""
        raise InputError(f"{path}: {line}not valid YAML: {error.problem}") from error
    except RecursionError:
        raise InputError(f"{path}: it is nested too deeply") from None
    except (InputError, yaml.YAMLError, OmegaConfBaseException) as error:
        raise InputError(f"{path}: {scrub(error)}") from error
    hide_in(config)
    ConfigStore.instance().store(NAME, config)
    return picked | chosen


def _is_choice(key: str, value: object) -> bool:
    return isinstance(value, str) and (key in _GROUPS or key.startswith("hydra/"))


def _picked(defaults: list[Any]) -> dict[str, Any]:
    """The options that a defaults list picks, by their group."""
    entries = [entry for entry in defaults if isinstance(entry, dict)]
    return {re.sub("^override /?", "", group): option for entry in entries for group, option in entry.items()}


def _defaults(listed: list[Any], base: str, chosen: dict[str, str]) -> list[Any]:
    """The file's defaults list, on this command's base: a study's tuned.yaml serves `sweep` as well as `solve`."""
    configs = []
    overrides: dict[str, Any] = {}
    for entry in listed:
        if isinstance(entry, dict) and all(key.startswith("override ") for key in entry):
            overrides |= entry
        elif entry != "_self_":
            configs.append(base if entry in _BASES else entry)
    overrides |= {f"override {group}": option for group, option in chosen.items()}
    return [*(configs or [base]), *({key: option} for key, option in overrides.items()), "_self_"]


def _read(path: Path) -> dict[str, Any]:
    """Every value under its dotted key."""
    values: dict[str, Any] = {}
    for key, value in entries_of(read_text(path)):
        if key in values or any(_clash(key, value, other, values[other]) for other in values):
            raise InputError(f"{key} is given twice")
        values[key] = value
    return values


def _clash(key: str, value: object, other: str, other_value: object) -> bool:
    """Whether one lies within the other. `solver: anneal` picks an option, and so may stand beside `solver.KEY`."""
    is_nested = key.startswith(f"{other}.") or other.startswith(f"{key}.")
    return is_nested and not _is_choice(key, value) and not _is_choice(other, other_value)
