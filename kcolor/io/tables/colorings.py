"""Reading a table without guessing: try every reading, and accept only if those that fit agree."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from kcolor.io.tables import edge_list, genome, matrix
from kcolor.io.tables.cells import is_word
from kcolor.io.tables.printed import without_attributes, without_brackets
from kcolor.io.tables.reading import Attempt, Reading, choose
from kcolor.io.tables.table import Table, check_limits, parse_table, without_margin
from kcolor.io.tables.titles import stated_n, title_splits, with_titles
from kcolor.model.checks import InputError


def read(text: str, format: str | None, own_edges: bool = False) -> Reading:
    check_limits(text)
    text, has_attributes = without_attributes(text)
    text, is_flat_list = without_brackets(text)
    kind = format
    if not format and (has_attributes or is_flat_list):
        kind = "edges" if has_attributes else "genome"
    whole = replace(parse_table(text), own_edges=own_edges)
    tables = title_splits(whole, may_have_header=kind in (None, "edges"))
    tried = [(table, _attempts(table, kind)) for table in tables]
    fits = [(table, found) for table, attempts in tried for _, found in attempts if isinstance(found, Reading)]
    if not kind and all(_is_prose(table) for table, _ in fits or tried):
        place = tried[-1][0].rows[0].place
        raise InputError(f"{place}: this looks like none of the formats; to insist on one, give --format")
    if not fits:
        raise _likeliest_cause(*tried[0])
    return choose([reading for _, reading in fits], format)


def _attempts(table: Table, format: str | None) -> list[tuple[str, Attempt]]:
    """Every reading of the rows below the titles, or only those that `format` or a header allows."""
    attempts: list[tuple[str, Attempt]] = []

    def add(family: str, found: Iterable[Attempt]) -> None:
        for attempt in found:
            if isinstance(attempt, InputError):
                attempts.append((family, attempt))
            else:
                checked = with_titles(attempt, table)
                attempts.append(("titles" if isinstance(checked, InputError) else family, checked))

    if format == "edges" or table.has_header or (not format and _is_one_edge(table)):
        add("edges", edge_list.readings(table))
    elif format == "genome" or (not format and len(table.rows) == 1):
        add("genome", [genome.reading(table)])
    elif format:
        add("matrix", matrix.readings(table, format))
    else:
        add("edges", edge_list.readings(table))
        add("matrix", matrix.readings(table, None))
        is_table = any(isinstance(attempt, Reading) for _, attempt in attempts)
        if not is_table and not table.own_edges and (stated_n(table) or genome.has_no_table_shape(table)):
            add("genome", [genome.reading(table)])
    return attempts


def _is_one_edge(table: Table) -> bool:
    """One line of three numbers is the genome of K_3, unless a heading names its columns."""
    cells, heading = table.rows[0].filled, edge_list.named_heading(table)
    is_named = heading is not None and heading.width == len(cells)
    return len(table.rows) == 1 and (is_named or (len(cells) == 3 and is_word(cells[2])))


def _is_prose(table: Table) -> bool:
    """Any three words would pass for the edge of K_2 or the triangle of K_3, but a real table repeats its names."""
    cells = [cell for row in table.rows[:100] for cell in row.filled[:100]]
    return not edge_list.named_heading(table) and len(set(cells)) == len(cells) < 2 * sum(map(is_word, cells))


def _likeliest_cause(table: Table, attempts: list[tuple[str, Attempt]]) -> InputError:
    """No reading fits. The table's shape picks which of their errors to show, and decides nothing else."""
    errors = {family: error for family, error in reversed(attempts) if isinstance(error, InputError)}
    rows = without_margin(table.rows)
    [(width, _)] = Counter(row.width for row in rows).most_common(1)
    if "titles" in errors or len(errors) == 1:
        return errors.get("titles") or next(iter(errors.values()))
    if "genome" in errors and genome.has_no_table_shape(table):
        return errors["genome"]
    heading = edge_list.named_heading(table)
    if (width == 3 and len(rows) > 4) or (heading and heading.width == width):
        return errors["edges"]
    if width == rows[0].width == 2 and len(rows) > 3:
        return InputError(f"{rows[0].place}: the table has two columns, but an edge list needs two ends and a colour")
    if 3 in (width, rows[0].width) and len(rows) <= 4:
        return InputError(f"neither an edge list ({errors['edges']}) nor a matrix ({errors['matrix']})")
    if abs(len(rows) - max(row.width for row in rows)) <= 1:
        return errors["matrix"]
    advice = "An edge list needs three columns or a header such as u,v,color; a genome may need --format genome"
    return InputError(f"{errors['matrix']}. {advice}")
