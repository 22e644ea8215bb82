"""A config file named on the command line. It means what the same keys mean on the command line."""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import yaml
from hydra.core.config_store import ConfigStore
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from kcolor.formats.text import read_text
from kcolor.model.checks import InputError

from .overrides import TEXT_KEYS, implied_by
from .passwords import hide_in, scrub
from .values import REAL, changed

NAME = "own_file"  # under its own name, a file called config.yaml or solve.yaml would lose to the one in conf/
_BASES = "config", "solve", "prove", "compare"
_GROUPS = "solver", "space", "budget", "experiment", "tracking"
_WORDS = {"null": None, "~": None, "": None, "true": True, "false": False, "yes": True, "no": False}
_MOST_VALUES, _DEEPEST = 10_000, 20


def register(path: Path, base: str) -> dict[str, str]:
    """Give the file to Hydra as `NAME`, over the command's config `base`. Returns the options that it picks."""
    try:
        given = _read(path)
        defaults = given.pop("defaults", [])
        if not isinstance(defaults, list):
            raise InputError("defaults must be a list")
        chosen = {key: given.pop(key) for key in list(given) if _is_choice(key, given[key])}
        picked = {
            re.sub("^override /?", "", key): each[key] for each in defaults if isinstance(each, dict) for key in each
        }
        for key, value in implied_by(given, picked | chosen).items():
            (chosen if key in _GROUPS else given)[key] = value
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


def _defaults(listed: list[Any], base: str, chosen: dict[str, str]) -> list[Any]:
    """The file's defaults list, on this command's base: a study's tuned.yaml serves `sweep` as well as `solve`."""
    rest = [base if each in _BASES else each for each in listed if each != "_self_"]
    overrides = [each for each in rest if isinstance(each, dict) and all(key.startswith("override ") for key in each)]
    merged = {key: each[key] for each in overrides for key in each} | {f"override {key}": chosen[key] for key in chosen}
    whole = [each for each in rest if each not in overrides] or [base]
    return [*whole, *({key: value} for key, value in merged.items()), "_self_"]


def _read(path: Path) -> dict[str, Any]:
    """Every value under its dotted key."""
    # Text that was copied from a page may have no-break spaces where YAML needs plain ones.
    loader = yaml.SafeLoader(re.sub(r"(?m)(?:^|:)[ \xa0]+", lambda gap: gap[0].replace("\xa0", " "), read_text(path)))
    root = loader.get_single_node()
    if not isinstance(root, yaml.MappingNode):
        raise InputError("a config holds lines of the form key: value")
    counter, flat = count(), dict[str, Any]()

    def leaves(node: yaml.MappingNode, prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
        own = [key.value for key, _ in node.value if isinstance(key, yaml.ScalarNode)]
        if len(set(own)) < len(node.value):
            raise InputError(
                f"line {node.start_mark.line + 1}: the group there repeats a key, or has one that is no name"
            )
        loader.flatten_mapping(node)  # YAML's `<<`
        for name, inner in {key.value.lstrip("+"): inner for key, inner in node.value}.items():
            if (
                isinstance(inner, yaml.MappingNode)
                and inner.value
                and depth < _DEEPEST
                and next(counter) < _MOST_VALUES
            ):
                yield from leaves(inner, f"{prefix}{name}.", depth + 1)
            else:
                yield prefix + name, value(inner, prefix + name, depth)

    def value(node: yaml.Node, key: str, depth: int) -> Any:
        if next(counter) > _MOST_VALUES or depth >= _DEEPEST:
            raise InputError(f"it is nested too deeply, or has more than {_MOST_VALUES:,} values")
        if isinstance(node, yaml.SequenceNode):
            return [value(each, key, depth + 1) for each in node.value]
        if isinstance(node, yaml.MappingNode):
            return dict(leaves(node, "", depth + 1))
        return _scalar(node.value, key, bare=getattr(node, "style", None) is None)

    for key, found in leaves(root, "", 0):
        clash = [other for other in flat if f"{key}.".startswith(f"{other}.") or other.startswith(f"{key}.")]
        if key in flat or (clash and not any(_is_choice(each, (flat | {key: found})[each]) for each in (key, *clash))):
            raise InputError(f"{key} is given twice")
        flat[key] = found
    return flat


def _scalar(text: str, key: str, bare: bool) -> Any:
    """A value as the command line reads it: 012 is not octal, 1:30 no time, and a name is always text."""
    if key in (*TEXT_KEYS, "arms"):
        return _WORDS[text] if bare and text in ("null", "~", "") else text
    if re.fullmatch(r"[-+]?[0-9](_?[0-9]){0,30}", text):
        return int(text)
    return float(text) if REAL.fullmatch(text) else _WORDS.get(text.lower(), text) if bare else text
