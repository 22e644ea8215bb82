"""From an invalid colouring to the nearest valid one that a limited search finds.

It may import `search` and the layers under it, and no other solver.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from kcolor.model.checks import check_int
from kcolor.model.coloring import Coloring
from kcolor.model.completion import complete
from kcolor.model.indices import ACHROMATIC, ARBORICITY, CONNECTED, PSEUDOACHROMATIC
from kcolor.model.problem import Edge, Problem
from kcolor.model.verify import verify

REPAIR_STEPS = 200_000_000
_STEPS_PER_PAIR = 20_000  # a small graph gets fewer steps: so many times the square of its number of edges


@dataclass(frozen=True)
class Change:
    """The edge uv had the colour `old` of the given colouring, and has the colour `new` of the repaired one."""

    u: int
    v: int
    old: int
    new: int


@dataclass(frozen=True)
class Repair:
    """A verified colouring, the edges that it recolours, and the colours of the given one that it lacks."""

    coloring: Coloring
    changes: tuple[Change, ...] = ()
    given_up: tuple[int, ...] = ()


def repair(coloring: Coloring, steps: int = REPAIR_STEPS) -> Repair:
    """Recolour the fewest edges so that all colours stay; failing that, give up the fewest classes.

    A step is one look at an edge of a class. The same arguments give the same repair, and a valid colouring comes back
    as it is. Vertices and colours keep their names; where colours are given up, the others are named by their former
    numbers. An edge that fits no class gets a new colour. For ψ_c of a disconnected host, one component is coloured.
    """
    coloring.problem.rules.choose("repair", dict.fromkeys((CONNECTED, PSEUDOACHROMATIC, ACHROMATIC, ARBORICITY)))
    check_int("steps", steps, 0)
    if verify(coloring):
        return Repair(coloring)
    parts = coloring.problem.parts()
    repairs = [_repair_part(coloring, part, steps // len(parts)) for part in parts]
    best = min(repairs, key=lambda found: (len(found.given_up), len(found.changes)))
    if not verify(best.coloring):
        raise RuntimeError("the verifier refuses the repaired colouring")
    return best


def _repair_part(coloring: Coloring, part: Problem, steps: int) -> Repair:
    from kcolor.solvers.repair.classes import FREE
    from kcolor.solvers.repair.stages import nearest_classes

    n, edges = coloring.n, part.edges(coloring.n)
    old = {(u, v): color for u, v, color in coloring.edges()}
    classes: dict[int, list[Edge]] = {}
    for edge in edges:
        classes.setdefault(old[edge], []).append(edge)
    colors = sorted(classes)
    steps = min(steps, _STEPS_PER_PAIR * len(edges) ** 2)
    places = nearest_classes(n, part, [classes[color] for color in colors], steps)
    number = {place: new for new, place in enumerate(sorted(set(places) - {FREE}))}
    color_of = {edge: number[place] for edge, place in zip(edges, places, strict=True) if place != FREE}
    valid = complete(n, color_of, None, part)

    # A class that completion has added takes a colour that was given up, or else a new one.
    labels = [colors[place] for place in number]
    labels += sorted(set(range(max(coloring.k, valid.k))) - set(labels))[: valid.k - len(labels)]
    repaired = Coloring.from_labels(n, (labels[color] for color in valid.colors), problem=part)
    labels.sort()
    return Repair(
        replace(repaired, vertex_names=coloring.vertex_names, color_names=_color_names(coloring, labels)),
        tuple(Change(u, v, old[u, v], new) for u, v, new in repaired.edges() if labels[new] != old[u, v]),
        tuple(sorted(set(range(coloring.k)) - set(labels))),
    )


def _color_names(given: Coloring, labels: list[int]) -> tuple[str, ...] | None:
    """The names of these colours of the given colouring. Those beyond its last get numbers that it does not use."""
    if given.color_names is None:
        return None if labels == list(range(len(labels))) else tuple(map(str, labels))
    taken = set(given.color_names)
    unused: Iterator[str] = (name for name in map(str, count(given.k)) if name not in taken)
    return tuple(given.color_names[label] if label < given.k else next(unused) for label in labels)
