"""A config file named on the command line. It means what the same keys mean on the command line."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from hydra.core.config_store import ConfigStore
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from kcolor.io.text import read_text
from kcolor.model.checks import InputError

from .overrides import FILE_KEYS, TEXT_KEYS, implied_by
from .passwords import hide_in, scrub
from .values import changed, is_null, number, unquoted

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
        if empty := [group for group in _GROUPS if group in given and given[group] is None and group != "space"]:
            raise InputError(f"`{empty[0]}:` is empty; name an option or indent its keys below it, or delete the line")
        noted = {FILE_KEYS: [*given, *chosen]}
        for key, value in implied_by(given, picked | chosen).items():
            if key in _GROUPS:
                chosen[key] = str(value)
            else:
                given[key] = value
        config = OmegaConf.create({"defaults": _defaults(defaults, base, chosen)} | changed({}, given | noted))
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


_MOST_VALUES, _DEEPEST = 10_000, 20


def entries_of(text: str) -> list[tuple[str, Any]]:
    """Each value of a config with its dotted key, in the order of the text."""
    # Text that was copied from a page may have no-break spaces where YAML needs plain ones.
    loader = yaml.SafeLoader(re.sub(r"(?m)(?:^|:)[ \xa0]+", lambda gap: gap[0].replace("\xa0", " "), text))
    root = loader.get_single_node()
    if not isinstance(root, yaml.MappingNode):
        raise InputError("a config holds lines of the form key: value")
    return list(_Walk(loader).entries(root, "", 0))


class _Walk:
    """It counts the nodes that it visits, since aliases can make a short text hold very many."""

    def __init__(self, loader: yaml.SafeLoader) -> None:
        self._loader, self._visited = loader, 0

    def entries(self, group: yaml.MappingNode, prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
        for name, node in self._children(group, depth).items():
            key = prefix + name.lstrip("+")
            if key == "arms" and isinstance(node, yaml.MappingNode):
                yield key, {label: self._arm(arm, depth + 1) for label, arm in self._children(node, depth).items()}
            elif isinstance(node, yaml.MappingNode) and node.value:
                yield from self.entries(node, f"{key}.", depth + 1)
            else:
                yield key, self._value(node, key, depth)

    def _arm(self, node: yaml.Node, depth: int) -> Any:
        """A label may hold dots, so it is no part of a dotted key. An arm's own keys are those of a solver."""
        if isinstance(node, yaml.MappingNode):
            return changed({"solver": {}}, dict(self.entries(node, "solver.", depth)))["solver"]
        return self._value(node, "arms", depth)

    def _value(self, node: yaml.Node, key: str, depth: int) -> Any:
        self._visit(depth)
        if isinstance(node, yaml.SequenceNode):
            return [self._value(each, key, depth + 1) for each in node.value]
        if isinstance(node, yaml.MappingNode):
            return dict(self.entries(node, "", depth + 1))
        is_quoted = getattr(node, "style", None) is not None
        if key in (*TEXT_KEYS, "arms"):
            return None if is_null(node.value) and not is_quoted else node.value
        return number(node.value) if is_quoted else unquoted(node.value)

    def _children(self, group: yaml.MappingNode, depth: int) -> dict[str, yaml.Node]:
        self._visit(depth)
        names = {key.value for key, _ in group.value if isinstance(key, yaml.ScalarNode)}
        if len(names) < len(group.value):
            line = group.start_mark.line + 1
            raise InputError(f"line {line}: the group there repeats a key, or has one that is no name")
        self._loader.flatten_mapping(group)  # YAML's `<<`
        return {key.value: node for key, node in group.value}

    def _visit(self, depth: int) -> None:
        self._visited += 1
        if self._visited > _MOST_VALUES or depth >= _DEEPEST:
            raise InputError(f"it is nested too deeply, or has more than {_MOST_VALUES:,} values")
