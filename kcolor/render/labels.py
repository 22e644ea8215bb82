"""Cutting long names so that they can still be told apart."""

from collections import Counter
from collections.abc import Iterable
from os.path import commonprefix

from kcolor.io.names import printable


def shortened(names: Iterable[str], length: int) -> list[str]:
    """The names, printable, all different, and of at most `length` characters (8 or more).

    A long name loses its middle. Where that leaves two alike, they show the part in which they differ, or failing that,
    their position in the list.
    """
    whole = list(map(printable, names))
    short = [_cut(name, length) for name in whole]
    for alike in _groups_of_equals(short):
        start = len(commonprefix([whole[index] for index in alike]))  # noqa: RUF071 (these are no paths)
        for index in alike:
            name, begin = whole[index], max(0, min(start - 2, len(whole[index]) - length + 1))
            if len(name) > length:
                part = "…" * (begin > 0) + name[begin:]
                short[index] = part if len(part) <= length else part[: length - 1] + "…"
    while groups := _groups_of_equals(short):  # numbered names differ from each other, so this ends
        for index in (index for alike in groups for index in alike):
            short[index] = whole[index][: length - len(f"…#{index}")] + f"…#{index}"
    return short


def _cut(name: str, length: int) -> str:
    tail = (length - 1) // 2
    return name if len(name) <= length else f"{name[: length - 1 - tail]}…{name[-tail:]}"


def _groups_of_equals(names: list[str]) -> list[list[int]]:
    groups: dict[str, list[int]] = {name: [] for name, count in Counter(names).items() if count > 1}
    for index, name in enumerate(names):
        if name in groups:
            groups[name].append(index)
    return list(groups.values())
