"""YAML's values as the command line reads them: 012 is not octal, 1:30 is no time, and a name is always text."""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from kcolor.model.checks import InputError

from .overrides import TEXT_KEYS
from .values import changed, is_null, number, unquoted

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
