"""kcolor's own JSON, format 1."""

from dataclasses import replace
from math import comb
from typing import Any

from kcolor.formats.assemble import check_declared, from_color_labels, order_of_genome, unless_numerals
from kcolor.formats.json_text import dumps, list_at, object_at
from kcolor.formats.labels import color_label, is_integer, label
from kcolor.formats.names import quoted
from kcolor.model.checks import MAX_FILE_N, InputError, check_int
from kcolor.model.coloring import Coloring

FORMAT = 1


def to_json(coloring: Coloring) -> str:
    """The text of a certificate in format 1."""
    document = {"format": FORMAT, "n": coloring.n, "k": coloring.k, "colors": coloring.colors}
    optional = {key: getattr(coloring, key) for key in ("vertex_names", "color_names", "provenance")}
    return dumps(document | {key: value for key, value in optional.items() if value}) + "\n"


def read(document: dict[str, Any]) -> Coloring:
    _check_format(label(document.get("format", FORMAT), "the format number", '"format"'))
    if "colors" not in document:
        raise InputError('the JSON has neither "colors" (a certificate) nor "links" or "edges" (node-link)')
    values = list_at(document, "colors")
    if "n" in document:
        stated = label(document["n"], "n", '"n"')
        check_int('"n"', int(stated) if is_integer(stated) else stated[:40], 2, MAX_FILE_N)
        if (edges := comb(int(stated), 2)) != len(values):
            raise InputError(f'"n" is {stated} and K_{stated} has {edges} edges, but "colors" lists {len(values)}')
    order_of_genome(len(values))
    coloring = from_color_labels([color_label(value, f"colors[{index}]") for index, value in enumerate(values)])
    check_declared(coloring, document, "the file")
    if document.get("color_names") is not None:
        if coloring.color_names:
            raise InputError('"colors" must use each of 0..k-1 when "color_names" is given')
        coloring = replace(coloring, color_names=_names(document, "color_names", coloring.k))
    if document.get("vertex_names") is not None:
        coloring = replace(coloring, vertex_names=_names(document, "vertex_names", coloring.n))
    return replace(coloring, provenance=object_at(document, "provenance"))


def _check_format(number: str) -> None:
    if is_integer(number) and int(number) > FORMAT:
        raise InputError(f'"format" is {number}, but this kcolor reads only format {FORMAT}; upgrade kcolor')
    if number != str(FORMAT):
        raise InputError(f'"format" must be {FORMAT}, not {quoted(number)}')


def _names(document: dict[str, Any], key: str, count: int) -> tuple[str, ...] | None:
    values = list_at(document, key)
    if len(values) != count:
        raise InputError(f'"{key}" must list {count} names, not {len(values)}')
    tidied = [label(value, "the name", f"{key}[{index}]") for index, value in enumerate(values)]
    return unless_numerals(
        [value if isinstance(value, str) else name for value, name in zip(values, tidied, strict=True)]
    )
