"""The ways to split a matrix into its entries and what surrounds them: labels and totals."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kcolor.io.labels import counts_up, in_order
from kcolor.io.names import quoted
from kcolor.io.tables.cells import is_blank, is_word
from kcolor.io.tables.reading import remark_if
from kcolor.io.tables.table import SPACE, Row, Table, without_margin
from kcolor.io.tables.totals import are_column_totals, is_caption, without_row_totals
from kcolor.model.checks import InputError

OWN_CORNER = "vertex"


class Split(NamedTuple):
    """The entries of a matrix, and the names of its vertices if it has labels. The rest is as in a `Reading`."""

    entries: list[Row]
    names: Sequence[str] = ()
    format: str = "matrix"
    remarks: tuple[str, ...] = ()
    skipped: int = 0
    oddities: int = 0
    is_sure: bool = True  # a corner sets the labels apart from the colours


class _Trimmed(NamedTuple):
    """A split before its labels are known. `side` is its first column."""

    split: Split
    side: list[str]
    has_row_totals: bool


def splits(table: Table, format: str | None) -> Iterator[Split | InputError]:
    """Every split whose labels can be labels and whose totals add up, the likeliest first."""
    rows = without_margin(table.rows)
    header = rows[0]

    has_marked_labels = False  # then any other reading is odd
    for split, side, has_row_totals in _without_totals(rows[1:], header, has_side=True):
        labels = Row(header.line, _without_caption(header, has_row_totals))
        for found in _with_both_labels(split, labels, side, insist=format == "labeled-matrix"):
            if isinstance(found, Split) and found.is_sure and len(found.names) > 2 and is_word(header.cells[0]):
                has_marked_labels = True
            yield found

    for trimmed in _without_totals(rows, header, has_side=False):
        yield trimmed.split._replace(oddities=int(has_marked_labels))

    for split, _, has_row_totals in _without_totals(rows[1:], header, has_side=False):
        if _may_be_labels(names := _without_caption(header, has_row_totals)):
            is_sentence = table.delimiter == SPACE and names != in_order(names)
            remark = f"{header.place} as labels"
            yield _labeled(split, names, "labeled-columns", remark, is_odd=has_marked_labels or is_sentence)

    for split, side, _ in _without_totals(rows, header, has_side=True):
        if _may_be_labels(side):
            yield _labeled(split, side, "labeled-rows", "the first column as labels", is_odd=has_marked_labels)


def _without_totals(rows: list[Row], header: Row, *, has_side: bool) -> Iterator[_Trimmed]:
    """The entries with and without a last row of totals, and with and without a last column of them."""
    side = [row.cells[0] for row in rows]
    first_column = 1 if has_side else 0
    entries = [Row(row.line, row.cells[first_column:]) for row in rows]
    labels = Row(header.line, header.cells[first_column:])
    for count in len(rows), len(rows) - 1:
        below = (f"{rows[-1].place} as totals",) if 0 < count < len(rows) else ()
        narrower = without_row_totals(entries[:count], has_caption=is_caption(header.filled[-1]))
        for inner, has_row_totals in (entries[:count], False), (narrower, True):
            if inner and (not below or _adds_up(rows[-1], inner, labels)):
                remarks = below + remark_if(has_row_totals, "the last column as totals")
                yield _Trimmed(Split(inner, remarks=remarks, skipped=len(remarks)), side[:count], has_row_totals)


def _adds_up(last: Row, entries: list[Row], labels: Row) -> bool:
    """A spreadsheet's sum of a whole column takes in its label, if that is a number."""
    may_take_labels = is_caption(last.cells[0]) and labels.line < entries[0].line
    return are_column_totals(last, entries) or (may_take_labels and are_column_totals(last, [labels, *entries]))


def _without_caption(header: Row, has_row_totals: bool) -> list[str]:
    cells = header.cells[: header.width]
    return cells[:-1] if has_row_totals and is_caption(cells[-1]) else cells


def _labeled(split: Split, names: list[str], format: str, remark: str, is_odd: bool) -> Split:
    """Labels on one side alone. Any two cells could be those of K_2."""
    oddities = is_odd + (len(names) == 2)
    return split._replace(
        names=names, format=format, remarks=(remark, *split.remarks), oddities=oddities, is_sure=False
    )


def _with_both_labels(split: Split, header: Row, side: list[str], insist: bool) -> Iterator[Split | InputError]:
    if not header.cells:
        return
    remarks = (f"{header.place} and the first column as labels", *split.remarks)
    split = split._replace(format="labeled-matrix", remarks=remarks)
    if header.cells == side and _are_different(side):  # as R and pandas print it, with no corner
        yield split._replace(names=side)

    corner, *top = header.cells
    diagonal = {cell for index, row in enumerate(split.entries) for cell in row.cells[index : index + 1]}
    is_marked = insist or (corner not in diagonal and (is_word(corner) or is_blank(corner)))
    names, entries = _match(top, side, split.entries)
    if not _are_different(names):
        if insist or (is_word(corner) and corner not in diagonal) or (not corner and _may_be_labels(top)):
            yield from _mismatch(header, side, split.entries, insist)
    elif is_caption(names[-1]) and corner != OWN_CORNER and not insist:
        yield InputError(f"{entries[-1].place}: the totals do not add up")
    elif is_marked:
        is_own = corner == OWN_CORNER  # as kcolor writes it, which needs no remark on the labels
        yield split._replace(entries=entries, names=names, remarks=remarks[1:] if is_own else remarks)
    elif all(map(is_word, names)):  # the corner looks like the rest of the diagonal, so the labels may be colours
        is_odd = bool(corner) and len(names) == 2
        yield split._replace(entries=entries, names=names, oddities=is_odd, is_sure=not corner)
    elif counts_up(names) and (not corner or (corner in diagonal and len(names) > 2)):
        above, below = entries[0].cells[1:2], entries[1].cells[:1]
        is_odd = bool(corner) and above == below and not any(map(is_word, above))  # it is a whole matrix as it stands
        yield split._replace(entries=entries, names=names, oddities=is_odd, is_sure=not corner)


def _match(top: list[str], side: list[str], entries: list[Row]) -> tuple[list[str], list[Row]]:
    """All the vertices, and a row for each. A triangle may leave out its empty row, and its empty column too."""
    if side == top:
        return top, entries
    if side == top[:-1] or (len(side) > 1 and side[1:] == top[:-1]):
        return side + top[-1:], [*entries, Row(entries[-1].line + 1, [])]
    if side == top[1:] or (len(side) > 1 and side[:-1] == top[1:]):
        return top[:1] + side, [Row(entries[0].line, []), *entries]
    return [], entries


def _mismatch(header: Row, side: list[str], entries: list[Row], insist: bool) -> Iterator[InputError]:
    """Why a first row and column that mostly agree are not labels."""
    pairs = list(zip(header.cells[1:], side, entries, strict=False))
    if 2 * sum(top == label for top, label, _ in pairs) > len(pairs):
        for top, label, row in pairs:
            if top != label:
                yield InputError(f"{row.place}: the row is labelled {quoted(label)}, but its column {quoted(top)}")
        if len(side) < header.width - 1:
            rows = f"{header.width - 1} wide, but has {len(side)} rows"
            yield InputError(f"{entries[-1].place}: the matrix is {rows}; the file may be cut short")


def _may_be_labels(cells: list[str]) -> bool:
    return _are_different(cells) and (counts_up(cells) or all(map(is_word, cells))) and not is_caption(cells[-1])


def _are_different(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) > 1 and not any(map(is_blank, cells))
