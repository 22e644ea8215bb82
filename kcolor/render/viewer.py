"""The viewer: one page with its own data, style and script, which needs neither network nor storage."""

from functools import cache
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from kcolor.formats.faults import fault_counts, other_index, shared_ends
from kcolor.formats.json_text import dumps
from kcolor.formats.names import color_names, printable, vertex_names
from kcolor.model.coloring import Coloring
from kcolor.model.indices import ACHROMATIC, CONNECTED, PSEUDOACHROMATIC
from kcolor.model.problem import components
from kcolor.model.verify import verify
from kcolor.render.labels import shortened
from kcolor.render.limits import check_drawable
from kcolor.render.placement import crowding, edge_pulls, placement_of
from kcolor.render.structure import structure_of
from kcolor.render.style import PART_DASHES, class_dashes, class_hexes, is_deep, is_pale

_MAX_FAULTS = 200  # of each kind
_SHOWS_CLASHES = {CONNECTED: False, PSEUDOACHROMATIC: False, ACHROMATIC: True}


class Link(NamedTuple):
    href: str
    text: str


def viewer_html(coloring: Coloring, layout: str = "circle", *, back: Link | None = None) -> str:
    """The page, opening in `layout`, with a link `back` to the page that it belongs to.

    The verdict on it is that of `verify`; its script only draws.
    """
    check_drawable(coloring, layout)
    shows_clashes = coloring.problem.rules.choose("the viewer", _SHOWS_CLASHES)
    verdict = verify(coloring)
    names, hexes = color_names(coloring), class_hexes(coloring)
    classes = [
        {
            "name": printable(name),
            "hex": hexes[color],
            "outline": "pale" if is_pale(hexes[color]) else "deep" if is_deep(hexes[color]) else "",
            "dashes": class_dashes(color),
            "edges": edges,
            "parts": components(edges),
            "split": color in verdict.split_classes,
            "clashes": shared_ends(edges) if shows_clashes else [],
        }
        for color, (name, edges) in enumerate(zip(names, coloring.classes(), strict=True))
    ]
    placement = placement_of(coloring.n, coloring.problem.host)
    data = {
        "vertices": list(map(printable, vertex_names(coloring))),
        "classes": classes,
        "layout": layout,
        "placement": {
            "isCircle": placement.is_circle,
            "points": [(round(x, 4), round(y, 4)) for x, y in placement.points],
            "spacing": round(placement.spacing, 4),
            "pulls": edge_pulls(coloring.n),
            "bends": {f"{u},{v}": bend for (u, v), bend in placement.bends.items()},
            "crowding": crowding(coloring.n, coloring.problem.host),
        },
        "partDashes": PART_DASHES,
        "labels": {
            "vertex": shortened(vertex_names(coloring), 10),
            "cell": shortened(names, 8),
            "edge": shortened(names, 12),
            "button": shortened(names, 48),
        },
    }
    return _template().render(
        back=back,
        verdict=verdict,
        problem=coloring.problem,
        graph=printable(coloring.problem.graph_name(coloring.n)),
        other_index=other_index(coloring, verdict),
        fault_counts=fault_counts(verdict),
        max_faults=_MAX_FAULTS,
        names=shortened(names, 24),
        structure=structure_of(coloring),
        provenance={
            printable(str(key)): printable(value if isinstance(value, str) else dumps(value))
            for key, value in coloring.provenance.items()
        },
        data=data,
    )


@cache
def _template() -> Template:
    loader = PackageLoader("kcolor.render", "page")
    pages = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return pages.get_template("viewer.html")
