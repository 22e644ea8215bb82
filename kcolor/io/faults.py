"""A verdict in words, with the names of the colouring's own file."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from kcolor.io.names import color_names, printable, quoted, some, vertex_names
from kcolor.model.coloring import Coloring
from kcolor.model.cycles import find_cycle
from kcolor.model.indices import ACHROMATIC, ARBORICITY, CONNECTED, INDICES, PSEUDOACHROMATIC, Meeting, index_named
from kcolor.model.problem import Edge, Problem, components
from kcolor.model.verify import MAX_LISTED_PAIRS, Verdict, verify

MAX_LINES = 20  # of each kind of fault


@dataclass(frozen=True)
class Wording:
    """What is said of one class or pair that has a fault, what of several, and what heads a list of them."""

    of_one: str
    of_several: str
    heading: str


@dataclass(frozen=True)
class FaultyClasses:
    """The classes that lack their index's shape. `explain` says where, from a class's edges and the vertices' names."""

    colors: tuple[int, ...]
    wording: Wording
    explain: Callable[[list[Edge], Sequence[str]], str]


_SPLIT = Wording("is split", "are split", "Split")
_TOUCHING = Wording("has edges that touch", "have edges that touch", "Edges touch")
_CYCLIC = Wording("holds a cycle", "hold a cycle", "Hold a cycle")
_APART = Wording("never meets", "never meet", "Never meet")
_ACYCLIC = Wording("makes no cycle", "make no cycle", "Make no cycle")


def faulty_classes(verdict: Verdict) -> FaultyClasses | None:
    cases = {
        CONNECTED: FaultyClasses(verdict.split_classes, _SPLIT, _explain_split),
        PSEUDOACHROMATIC: None,
        ACHROMATIC: FaultyClasses(verdict.improper_classes, _TOUCHING, _explain_touching),
        ARBORICITY: FaultyClasses(verdict.cyclic_classes, _CYCLIC, _explain_cycle),
    }
    found = verdict.problem.rules.choose("naming the faults", cases)
    return found if found and found.colors else None


def pair_wording(problem: Problem) -> Wording:
    cases = {CONNECTED: _APART, PSEUDOACHROMATIC: _APART, ACHROMATIC: _APART, ARBORICITY: _ACYCLIC}
    return problem.rules.choose("naming the faults", cases)


def summary(verdict: Verdict) -> str:
    """`n=9 k=14 valid`, or how many faults there are."""
    start, problem = f"n={verdict.n} k={verdict.k}", for_index(verdict.problem)
    return f"{start} valid{problem}" if verdict.valid else f"{start} invalid{problem}: {fault_counts(verdict)}"


def for_index(problem: Problem) -> str:
    """` for index=achromatic host=K5,5`, and nothing for ψ_c of K_n."""
    return "" if problem.is_default else f" for {printable(str(problem))}"


def other_index(coloring: Coloring, verdict: Verdict) -> str | None:
    """An index for which a colouring that failed is valid. The pseudoachromatic, which asks least, comes last."""
    lacks_common_vertex = verdict.unmet_pairs and verdict.problem.rules.meeting is Meeting.VERTEX
    if verdict.valid or lacks_common_vertex:  # every index needs one
        return None
    for index in map(index_named, sorted(INDICES)):
        is_slow = index.meeting is Meeting.CYCLE and coloring.n > index.largest_n  # it takes each pair in turn
        if not is_slow and verify(coloring, index=index.name):
            return index.name
    return None


def fault_counts(verdict: Verdict) -> str:
    faults = []
    if faulty := faulty_classes(verdict):
        count, wording = len(faulty.colors), faulty.wording
        faults.append(f"1 class {wording.of_one}" if count == 1 else f"{count} classes {wording.of_several}")
    if count := len(verdict.unmet_pairs):
        wording = pair_wording(verdict.problem)
        several = f"{_at_least(verdict)}{count} pairs {wording.of_several}"
        faults.append(f"1 pair {wording.of_one}" if count == 1 else several)
    return ", ".join(faults)


def fault_lines(coloring: Coloring, verdict: Verdict) -> list[str]:
    """A line for each of the first faulty classes and the first pairs that do not meet."""
    if verdict.valid:
        return []
    classes, colors, vertices = coloring.classes(), color_names(coloring), vertex_names(coloring)
    lines = []
    if faulty := faulty_classes(verdict):
        for color in faulty.colors[:MAX_LINES]:
            where = faulty.explain(classes[color], vertices)
            lines.append(f"class {quoted(colors[color])} {faulty.wording.of_one}{where}")
        if (more := len(faulty.colors) - MAX_LINES) > 0:
            lines.append(f"... and {more} more classes that {faulty.wording.of_several}")
    fault = pair_wording(verdict.problem).of_several
    for first, second in verdict.unmet_pairs[:MAX_LINES]:
        lines.append(f"classes {quoted(colors[first])} and {quoted(colors[second])} {fault}")
    if (more := len(verdict.unmet_pairs) - MAX_LINES) > 0:
        lines.append(f"... and {_at_least(verdict)}{more} more pairs that {fault}")
    return lines


def shared_ends(edges: list[Edge]) -> list[int]:
    """The vertices at which a class has more than one edge."""
    degrees = Counter(end for edge in edges for end in edge)
    return sorted(vertex for vertex, degree in degrees.items() if degree > 1)


def _explain_split(edges: list[Edge], names: Sequence[str]) -> str:
    parts = components(edges)
    return f" into {len(parts)} parts: {some(_in_braces(part, names) for part in parts)}"


def _explain_touching(edges: list[Edge], names: Sequence[str]) -> str:
    return f", at {_in_braces(shared_ends(edges), names)}"


def _explain_cycle(edges: list[Edge], names: Sequence[str]) -> str:
    return f", on {_in_braces(shared_ends(find_cycle(edges)), names)}"


def _in_braces(vertices: list[int], names: Sequence[str]) -> str:
    return "{" + some(quoted(names[vertex]) for vertex in vertices) + "}"


def _at_least(verdict: Verdict) -> str:
    return "at least " if len(verdict.unmet_pairs) == MAX_LISTED_PAIRS else ""
