"""Telling a matrix's labels from its entries."""

from kcolor.formats.cells import is_blank, is_word
from kcolor.formats.labels import in_order
from kcolor.formats.names import numerals, quoted
from kcolor.formats.table import SPACE, Row, Table, without_margin
from kcolor.model.checks import InputError


def split_labels(table: Table, format: str | None) -> tuple[tuple[str, ...], list[Row]]:
    """The names of the vertices, if the matrix has any, and its rows without them."""
    header, *body = without_margin(table.rows)
    top, side = tuple(header.cells[: header.width]), tuple(row.cells[0] for row in body)
    entries = [Row(row.line, row.cells[1:]) for row in body]
    if _are_names(top[1:]) and side and side == top[1 : len(side) + 1] and _has_corner(header, body, format):
        return top[1:], entries
    if _are_names(top) and side == top and body[0].width >= len(top) - 1 and max(row.width for row in body) >= len(top):
        return top, entries  # as R and pandas print it, with no corner
    matches = sum(label == other for label, other in zip(top[1:], side, strict=False))
    if is_word(top[0]) and 2 * matches > len(side) > 2 and top[0] not in body[0].cells:
        for label, row in zip(top[1:], body, strict=False):
            if row.cells[0] != label:
                raise InputError(
                    f"{row.place}: the row is labelled {quoted(row.cells[0])}, but its column {quoted(label)}"
                )
    if format == "labeled-matrix":
        raise InputError(f"{header.place}: the first row and the first column must list the same vertices in one order")

    if len(body) == len(top) > 1 and top in (numerals(len(top)), numerals(len(top) + 1)[1:]):
        return top, body
    side = (top[0], *side)
    if _are_names(side) and all(map(is_word, side)) and not any(any(map(is_word, row.cells)) for row in entries):
        return side, [Row(header.line, header.cells[1:]), *entries]
    if table.titles and table.delimiter != SPACE:  # a row of names was taken for a title
        title = tuple(table.titles[-1].filled)
        if _are_names(side) and title[1:] == side:
            return side, [Row(header.line, header.cells[1:]), *entries]
        if _are_names(title) and len(title) == len(table.rows) == len(header.cells):
            return title, table.rows
    return (), table.rows


def _are_names(cells: tuple[str, ...]) -> bool:
    return len(set(cells)) == len(cells) > 1 and not any(map(is_blank, cells))


def _has_corner(header: Row, body: list[Row], format: str | None) -> bool:
    """A symmetric matrix's first row equals its first column too, so the corner has to tell them from labels."""
    corner, labels = header.cells[0], header.cells[1 : header.width]
    diagonal = [cell for index, row in enumerate(body, 1) for cell in row.cells[index : index + 1]]
    if format == "labeled-matrix":
        return True
    if corner:
        return corner not in diagonal and (is_word(corner) or is_blank(corner))
    if any(diagonal) or len(body) < 2 or len(body[0].cells) < 3 or body[0].cells[2:3] != body[1].cells[1:2]:
        return True
    entries = {cell for row in body for cell in row.cells[1:]}
    if all(map(is_word, labels)):
        if entries.isdisjoint(labels) and (len(labels) > 3 or not any(map(is_word, entries))):
            return True
    elif labels != in_order(labels):
        return False
    if format == "matrix":
        return False
    raise InputError(
        f"two readings fit: {header.place} and the first column may name the vertices of K_{len(labels)} or hold "
        f"colours of K_{len(labels) + 1}; give --format labeled-matrix (or put a word in the corner) or --format matrix"
    )
