"""The viewer: one page with its own data, style and script, which needs neither network nor storage."""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from math import comb, sqrt
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from kcolor.io.faults import fault_counts, faulty_classes, other_index, pair_wording, shared_ends
from kcolor.io.json_text import dumps
from kcolor.io.names import color_names, printable, vertex_names
from kcolor.model.coloring import Coloring
from kcolor.model.indices import Meeting, index_named
from kcolor.model.problem import components
from kcolor.model.verify import Verdict, verify
from kcolor.render.placement import NAME_FONT, Placement, crowding, edge_pulls, placement_with_names
from kcolor.render.scene import check_drawable
from kcolor.render.style import PART_DASHES, class_dashes, class_hexes, is_deep, is_pale, shortened

_MAX_FAULTS = 200  # of each kind


class Link(NamedTuple):
    href: str
    text: str


def viewer_html(coloring: Coloring, layout: str = "circle", *, back: Link | None = None) -> str:
    """The page, opening in `layout`, with a link `back` to the page that it belongs to.

    The verdict on it is that of `verify`; its script only draws.
    """
    check_drawable(coloring, layout)
    verdict = verify(coloring)
    hint = other_index(coloring, verdict)
    return _template().render(
        back=back,
        verdict=verdict,
        problem=coloring.problem,
        graph=printable(coloring.problem.graph_name(coloring.n)),
        other_index=hint and index_named(hint),
        faulty=faulty_classes(verdict),
        pair_wording=pair_wording(coloring.problem),
        fault_counts=fault_counts(verdict),
        max_faults=_MAX_FAULTS,
        names=shortened(color_names(coloring), 24),
        structure=structure_of(coloring),
        provenance={
            printable(str(key)): printable(value if isinstance(value, str) else dumps(value))
            for key, value in coloring.provenance.items()
        },
        data=_data(coloring, verdict, layout),
    )


def _data(coloring: Coloring, verdict: Verdict, layout: str) -> dict[str, Any]:
    """What the script draws from."""
    names, vertices = color_names(coloring), shortened(vertex_names(coloring), 20)
    placement = placement_with_names(vertices, coloring.problem.host)
    return {
        "vertices": list(map(printable, vertex_names(coloring))),
        "classes": _classes(coloring, verdict),
        "meetInCycles": coloring.problem.rules.meeting is Meeting.CYCLE,
        "layout": layout,
        "placement": {
            "isCircle": placement.is_circle,
            "points": [(round(x, 4), round(y, 4)) for x, y in placement.points],
            "spacing": round(placement.spacing, 4),
            "nameFont": _largest_name_font(placement, vertices),
            "pulls": edge_pulls(coloring.n),
            "bends": {f"{u},{v}": bend for (u, v), bend in placement.bends.items()},
            "crowding": crowding(coloring.n, coloring.problem.host),
        },
        "partDashes": PART_DASHES,
        "labels": {
            "vertex": vertices,
            "row": shortened(vertex_names(coloring), 10),
            "cell": shortened(names, 8),
            "edge": shortened(names, 12),
            "button": shortened(names, 48),
        },
    }


def _largest_name_font(placement: Placement, names: list[str]) -> float:
    """The font that long names may take on a small screen, as a share of the radius of a drawing that is spread out."""
    larger = () if placement.is_circle else (1.4 * NAME_FONT, 1.2 * NAME_FONT)
    return next((font for font in larger if placement.has_room_for(names, font)), NAME_FONT)


def _classes(coloring: Coloring, verdict: Verdict) -> list[dict[str, Any]]:
    names, hexes = color_names(coloring), class_hexes(coloring)
    split, improper, cyclic = set(verdict.split_classes), set(verdict.improper_classes), set(verdict.cyclic_classes)
    return [
        {
            "name": printable(names[color]),
            "hex": hexes[color],
            "outline": _outline(hexes[color]),
            "dashes": class_dashes(color),
            "edges": edges,
            "parts": components(edges),
            "split": color in split,
            "clashes": shared_ends(edges) if color in improper else [],
            "cyclic": color in cyclic,
        }
        for color, edges in enumerate(coloring.classes())
    ]


def _outline(hex: str) -> str:
    """The style of the outline that a line of this colour needs on one of the two grounds."""
    if is_pale(hex):
        return "pale"
    return "deep" if is_deep(hex) else ""


@cache
def _template() -> Template:
    loader = PackageLoader("kcolor.render", "page")
    pages = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return pages.get_template("viewer.html")


@dataclass(frozen=True)
class Structure:
    sizes: dict[int, int]  # edges in a class -> classes of that size
    meetings: dict[int, int]  # vertices that two classes share -> such pairs
    vertex_sets: int  # different ones; in Theorem 5.2's colouring ⌈q/2⌉ classes share each line
    theorem_size: float  # Theorem 5.1's estimate is C(n,2) divided by this size


def structure_of(coloring: Coloring) -> Structure:
    classes = coloring.classes()
    vertex_sets = [frozenset(vertex for edge in edges for vertex in edge) for edges in classes]
    colors_at = [[color for color, held in enumerate(vertex_sets) if vertex in held] for vertex in range(coloring.n)]
    shared = Counter(pair for colors in colors_at for pair in combinations(colors, 2))
    meetings = Counter(shared.values()) + Counter({0: comb(coloring.k, 2) - len(shared)})
    return Structure(
        sizes=dict(sorted(Counter(map(len, classes)).items())),
        meetings=dict(sorted(meetings.items())),
        vertex_sets=len(set(vertex_sets)),
        theorem_size=(sqrt(4 * coloring.n - 3) - 1) / 2,
    )
