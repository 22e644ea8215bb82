"""kcolor's own JSON: format 1 for ψ_c of K_n, and format 2, which adds the index and the edges, for the rest."""

from dataclasses import replace
from math import comb
from typing import Any

from kcolor.io.json_text import dumps, list_at, object_at
from kcolor.io.listing import check_declared, from_color_labels, order_of_genome
from kcolor.io.names import color_label, is_integer, label, quoted
from kcolor.model.checks import MAX_FILE_N, InputError, check_choice, check_int
from kcolor.model.coloring import Coloring
from kcolor.model.graphs import unless_numerals
from kcolor.model.indices import CONNECTED, INDICES
from kcolor.model.problem import Host

NEWEST_FORMAT = 2


def to_json(coloring: Coloring) -> str:
    """The text of a certificate."""
    problem = coloring.problem
    document: dict[str, object] = {"format": 1 if problem.is_default else 2, "n": coloring.n, "k": coloring.k}
    if not problem.is_default:
        document["index"] = problem.index
    if host := problem.host:
        if host.name:
            document["host"] = host.name
        document["edges"] = host.edges
    document["colors"] = coloring.colors
    optional = {key: getattr(coloring, key) for key in ("vertex_names", "color_names", "provenance")}
    return dumps(document | {key: value for key, value in optional.items() if value}) + "\n"


def read(document: dict[str, Any]) -> Coloring:
    number = _format(label(document.get("format", 1), "the format number", '"format"'))
    if "colors" not in document:
        raise InputError('the JSON has neither "colors" (a certificate) nor "links" or "edges" (node-link)')
    values = list_at(document, "colors")
    if number == 2:
        check_choice('"index"', document.get("index"), INDICES)
    if number == 2 and "edges" in document:
        coloring = _of_host(document, values)
    else:
        coloring = _of_complete_graph(document, values).for_index(document["index"] if number == 2 else CONNECTED)
    check_declared(coloring, document, "the file")
    if document.get("color_names") is not None:
        if coloring.color_names:
            raise InputError('"colors" must use each of 0..k-1 when "color_names" is given')
        coloring = replace(coloring, color_names=_names(document, "color_names", coloring.k))
    if document.get("vertex_names") is not None:
        coloring = replace(coloring, vertex_names=_names(document, "vertex_names", coloring.n))
    return replace(coloring, provenance=object_at(document, "provenance"))


def _format(number: str) -> int:
    if is_integer(number) and int(number) > NEWEST_FORMAT:
        raise InputError(f'"format" is {number}, but this kcolor reads only formats 1 and 2; upgrade kcolor')
    if number not in ("1", "2"):
        raise InputError(f'"format" must be 1 or 2, not {quoted(number)}')
    return int(number)


def _stated_n(document: dict[str, Any]) -> int:
    stated = label(document.get("n"), "n", '"n"')
    check_int('"n"', int(stated) if is_integer(stated) else stated[:40], 2, MAX_FILE_N)
    return int(stated)


def _labels(values: list[Any]) -> list[str]:
    return [color_label(value, f"colors[{index}]") for index, value in enumerate(values)]


def _ends(edge: object) -> tuple[int, int]:
    ends = [label(end, "a vertex", '"edges"') for end in edge] if isinstance(edge, list) else []
    if len(ends) != 2 or not all(map(is_integer, ends)):
        raise InputError('"edges" must list pairs of whole numbers')
    return int(ends[0]), int(ends[1])


def _of_complete_graph(document: dict[str, Any], values: list[Any]) -> Coloring:
    if "n" in document:
        n = _stated_n(document)
        if comb(n, 2) != len(values):
            raise InputError(f'"n" is {n} and K_{n} has {comb(n, 2)} edges, but "colors" lists {len(values)}')
    order_of_genome(len(values))
    return from_color_labels(_labels(values))


def _of_host(document: dict[str, Any], values: list[Any]) -> Coloring:
    """The file may list the edges in any order, and the colours in the same."""
    edges, name = list(map(_ends, list_at(document, "edges"))), document.get("host")
    if len(edges) != len(values):
        raise InputError(f'"edges" lists {len(edges)} edges, but "colors" lists {len(values)}')
    host = Host(_stated_n(document), tuple(edges), name if isinstance(name, str) else "")
    color_of = {(min(edge), max(edge)): color for edge, color in zip(edges, _labels(values), strict=True)}
    return from_color_labels([color_of[edge] for edge in host.edges], host).for_index(document["index"])


def _names(document: dict[str, Any], key: str, count: int) -> tuple[str, ...] | None:
    values = list_at(document, key)
    if len(values) != count:
        raise InputError(f'"{key}" must list {count} names, not {len(values)}')
    tidied = [label(value, "the name", f"{key}[{index}]") for index, value in enumerate(values)]
    return unless_numerals(
        [value if isinstance(value, str) else name for value, name in zip(values, tidied, strict=True)]
    )
