"""Which layout a table has: an edge list, a genome, a matrix or lists of neighbours."""

import re
from collections.abc import Iterable
from dataclasses import replace
from math import comb
from typing import NamedTuple

from kcolor.io.listing import TOO_MANY_VERTICES, Listing, coloring_from
from kcolor.io.names import similar_names
from kcolor.io.tables import edge_list, genome, matrix, neighbors
from kcolor.io.tables.headings import Body, apply_to_host, body_of, check_stated_sizes
from kcolor.io.tables.rows import Row, is_word, split_table
from kcolor.io.tables.totals import remove_total_row
from kcolor.model.checks import MAX_HOST_N, InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import Host

_MAX_HOST_ROWS = 2 * MAX_HOST_N**2  # twice what K_64 takes with each edge both ways


class Request(NamedTuple):
    """What the caller said of a colouring's file."""

    format: str | None
    host: Host | None  # unless it is complete
    own_edges: bool  # the graph need not be complete


class Reading(NamedTuple):
    """A file's colouring. `remarks` say what was taken for something other than colours."""

    coloring: Coloring
    layout: str = "a colouring"
    remarks: tuple[str, ...] = ()

    def __str__(self) -> str:
        remarks = f", with {' and '.join(self.remarks)}" if self.remarks else ""
        return f"{self.layout} of {self.coloring.problem.graph_name(self.coloring.n)}{remarks}"


def read_coloring(text: str, request: Request) -> Reading:
    body = body_of(split_table(text), is_complete=not request.own_edges)
    remove_total_row(body, own_edges=request.own_edges)
    if not request.format and not body.header and _is_prose(body.rows):
        raise InputError(f"{body.rows[0].place}: this looks like none of the formats; to insist on one, give --format")
    format = request.format or _layout(body)
    if format != "edges or matrix":
        return _read(body, format, request)
    try:
        return _read(replace(body, remarks=list(body.remarks)), "edges", request)
    except InputError as as_edges:
        try:
            return _read(body, "matrix", request)
        except InputError as as_matrix:
            widths = {count for row in body.rows for count in (len(row.filled), row.width)}
            if widths != {3} and not (widths == {4} and request.own_edges):
                raise
            if len(body.rows) != 3:
                raise as_edges from None
            raise InputError(f"neither an edge list ({as_edges}) nor a matrix ({as_matrix})") from None


def read_host(text: str) -> Listing:
    if len(re.findall(r"(?m)^[ \t]*\w", text)) > _MAX_HOST_ROWS:
        raise InputError(f"the file has more than {_MAX_HOST_ROWS} rows; {TOO_MANY_VERTICES}")
    if listing := neighbors.read(text):
        _check_spelling(listing.end_names(), "vertices")
        return listing
    text = re.sub(r"(?m)^[01]{3,}$", lambda row: " ".join(row[0]), text)  # a matrix's row may be typed as `0110`
    body = body_of(split_table(text), is_complete=False)
    remove_total_row(body)
    if not body.header and not body.table.has_attributes and matrix.is_host_matrix(body):
        listing = matrix.read_host(body)
    else:
        listing = edge_list.read_host(body)
        apply_to_host(listing, body.titles, body.table.comments, body.stated_n)
    if not body.table.is_own:
        _check_spelling(listing.end_names(), "vertices")
    listing.remarks = body.all_remarks()
    return listing


def _layout(body: Body) -> str:
    """The layout that a table's header or shape gives.

    A small one of three or four columns may have either of two. None has both: as edges, a matrix has a loop or gives
    an edge two colours.
    """
    rows = body.rows
    if (
        body.header
        or body.table.has_attributes
        or (len(rows) == 1 and rows[0].width == 3 and is_word(rows[0].cells[2]))
    ):
        return "edges"
    if body.table.is_flat_list or len(rows) == 1 or all(row.width == 1 for row in rows):
        return "genome"
    if body.stated_n and sum(len(row.filled) for row in rows) == comb(body.stated_n.value, 2):
        is_numeric = all(cell.isdigit() for row in rows for cell in row.cells[: row.width])
        if is_numeric and rows[0].width > 1:  # an upper triangle has the order of a genome, and a lower one has not
            return "genome"
    width = max(len(row.filled) for row in rows[:100])
    if width > 4 or body.table.is_own:
        return "matrix"
    return "edges" if len(rows) > 5 else "edges or matrix"


def _read(body: Body, layout: str, request: Request) -> Reading:
    if layout == "genome":
        coloring, name = genome.read(body, request.host), "a genome"
    else:
        if layout == "edges":
            listing = edge_list.read_colored(body, own_edges=request.own_edges)
        else:
            listing = matrix.read_colored(body, request.format, own_edges=request.own_edges)
        coloring, name = coloring_from(listing, request.own_edges), listing.format
    check_stated_sizes(coloring, body)
    if not body.table.is_own:
        _check_spelling(coloring.vertex_names or (), "vertices")
        _check_spelling(coloring.color_names or (), "colours")
    return Reading(coloring, name, tuple(body.all_remarks()))


def _check_spelling(names: Iterable[str], things: str) -> None:
    """Refuse two typed names that differ only in case or a final stop. Single letters, as in a1 and A1, may."""
    if slips := similar_names(sorted(name for name in names if sum(map(str.isalpha, name)) > 1), things):
        raise InputError(f"to read {slips[0]} may be a slip; spell them alike, or rename one")


def _is_prose(rows: list[Row]) -> bool:
    """Whether the cells are mostly words of which none repeats. Any three would pass for K_2 or K_3."""
    cells = [cell for row in rows[:100] for cell in row.filled[:100]]
    return len(set(cells)) == len(cells) < 2 * sum(map(is_word, cells))
