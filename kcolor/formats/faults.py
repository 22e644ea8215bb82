"""A verdict in words, with the names of the colouring's own file."""

from kcolor.formats.names import color_names, quoted, some, vertex_names
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Edge
from kcolor.model.verify import MAX_LISTED_PAIRS, Verdict

MAX_LINES = 20  # of each kind of fault


def summary(verdict: Verdict) -> str:
    """`n=9 k=14 valid`, or how many faults there are."""
    return f"n={verdict.n} k={verdict.k} " + ("valid" if verdict.valid else f"invalid: {fault_counts(verdict)}")


def fault_counts(verdict: Verdict) -> str:
    split, unmet = len(verdict.split_classes), len(verdict.unmet_pairs)
    faults = []
    if split:
        faults.append("1 class is split" if split == 1 else f"{split} classes are split")
    if unmet:
        faults.append("1 pair never meets" if unmet == 1 else f"{_at_least(verdict)}{unmet} pairs never meet")
    return ", ".join(faults)


def fault_lines(coloring: Coloring, verdict: Verdict) -> list[str]:
    """A line for each of the first split classes and the first pairs that never meet."""
    if verdict.valid:
        return []
    classes, colors, vertices = coloring.classes(), color_names(coloring), vertex_names(coloring)

    def braces(part: list[int]) -> str:
        return "{" + some(quoted(vertices[vertex]) for vertex in part) + "}"

    lines = []
    for color in verdict.split_classes[:MAX_LINES]:
        parts = components(classes[color])
        lines.append(f"class {quoted(colors[color])} is split into {len(parts)} parts: {some(map(braces, parts))}")
    if len(verdict.split_classes) > MAX_LINES:
        lines.append(f"... and {len(verdict.split_classes) - MAX_LINES} more split classes")
    for first, second in verdict.unmet_pairs[:MAX_LINES]:
        lines.append(f"classes {quoted(colors[first])} and {quoted(colors[second])} never meet")
    if len(verdict.unmet_pairs) > MAX_LINES:
        lines.append(f"... and {_at_least(verdict)}{len(verdict.unmet_pairs) - MAX_LINES} more pairs that never meet")
    return lines


def components(edges: list[Edge]) -> list[list[int]]:
    """The vertex sets of the connected parts of a class, each sorted."""
    part_of: dict[int, set[int]] = {}
    for u, v in edges:
        small, large = sorted((part_of.setdefault(u, {u}), part_of.setdefault(v, {v})), key=len)
        if small is not large:
            large |= small
            part_of.update(dict.fromkeys(small, large))
    return sorted(sorted(part) for part in {id(part): part for part in part_of.values()}.values())


def _at_least(verdict: Verdict) -> str:
    return "at least " if len(verdict.unmet_pairs) == MAX_LISTED_PAIRS else ""
