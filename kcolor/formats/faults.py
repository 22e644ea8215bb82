"""A verdict in words, with the names of the colouring's own file."""

from collections import Counter

from kcolor.formats.names import color_names, printable, quoted, some, vertex_names
from kcolor.model.coloring import Coloring
from kcolor.model.indices import INDICES
from kcolor.model.problem import Edge, Problem, components
from kcolor.model.verify import MAX_LISTED_PAIRS, Verdict, verify

MAX_LINES = 20  # of each kind of fault


def summary(verdict: Verdict) -> str:
    """`n=9 k=14 valid`, or how many faults there are."""
    start, problem = f"n={verdict.n} k={verdict.k}", for_index(verdict.problem)
    return f"{start} valid{problem}" if verdict.valid else f"{start} invalid{problem}: {fault_counts(verdict)}"


def for_index(problem: Problem) -> str:
    """` for index=achromatic host=K5,5`, and nothing for ψ_c of K_n."""
    return "" if problem.is_default else f" for {printable(str(problem))}"


def other_index(coloring: Coloring, verdict: Verdict) -> str | None:
    """The strictest index for which a colouring that failed is valid."""
    if verdict.valid or verdict.unmet_pairs:
        return None
    return next((index for index in sorted(INDICES) if verify(coloring, index=index)), None)


def fault_counts(verdict: Verdict) -> str:
    split, unmet = len(verdict.split_classes), len(verdict.unmet_pairs)
    faults = []
    if split:
        faults.append("1 class is split" if split == 1 else f"{split} classes are split")
    if improper := len(verdict.improper_classes):
        faults.append("1 class has edges that touch" if improper == 1 else f"{improper} classes have edges that touch")
    if unmet:
        faults.append("1 pair never meets" if unmet == 1 else f"{_at_least(verdict)}{unmet} pairs never meet")
    return ", ".join(faults)


def fault_lines(coloring: Coloring, verdict: Verdict) -> list[str]:
    """A line for each of the first faulty classes and the first pairs that never meet."""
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
    for color in verdict.improper_classes[:MAX_LINES]:
        lines.append(f"class {quoted(colors[color])} has edges that touch, at {braces(shared_ends(classes[color]))}")
    if len(verdict.improper_classes) > MAX_LINES:
        lines.append(f"... and {len(verdict.improper_classes) - MAX_LINES} more classes with edges that touch")
    for first, second in verdict.unmet_pairs[:MAX_LINES]:
        lines.append(f"classes {quoted(colors[first])} and {quoted(colors[second])} never meet")
    if len(verdict.unmet_pairs) > MAX_LINES:
        lines.append(f"... and {_at_least(verdict)}{len(verdict.unmet_pairs) - MAX_LINES} more pairs that never meet")
    return lines


def shared_ends(edges: list[Edge]) -> list[int]:
    """The vertices at which a class has more than one edge."""
    return sorted(vertex for vertex, count in Counter(end for edge in edges for end in edge).items() if count > 1)


def _at_least(verdict: Verdict) -> str:
    return "at least " if len(verdict.unmet_pairs) == MAX_LISTED_PAIRS else ""
