"""The viewer: one page with its own data, style and script, which needs neither network nor storage."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from kcolor.formats.faults import components, fault_counts
from kcolor.formats.json_text import dumps
from kcolor.formats.names import color_names, printable, vertex_names
from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify
from kcolor.render.limits import check_drawable
from kcolor.render.structure import structure_of
from kcolor.render.style import class_dashes, class_hex

_MAX_FAULTS = 200  # of each kind


def viewer_html(coloring: Coloring, layout: str = "circle") -> str:
    """The page, opening in `layout`. The verdict on it is that of `verify`; its script only draws."""
    check_drawable(coloring, layout)
    verdict = verify(coloring)
    names = list(map(printable, color_names(coloring)))
    classes = [
        {
            "name": name,
            "hex": class_hex(color),
            "dashes": class_dashes(color),
            "edges": edges,
            "parts": components(edges),
        }
        for color, (name, edges) in enumerate(zip(names, coloring.classes(), strict=True))
    ]
    return _template().render(
        verdict=verdict,
        fault_counts=fault_counts(verdict),
        max_faults=_MAX_FAULTS,
        names=names,
        structure=structure_of(coloring),
        provenance={
            printable(str(key)): printable(value if isinstance(value, str) else dumps(value))
            for key, value in coloring.provenance.items()
        },
        data={"vertices": list(map(printable, vertex_names(coloring))), "classes": classes, "layout": layout},
    )


@cache
def _template() -> Template:
    loader = PackageLoader("kcolor.render", "page")
    pages = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return pages.get_template("viewer.html")
