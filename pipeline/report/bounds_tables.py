"""The tables of `kcolor bounds` as rows of text: our overview, and the paper's Tables 1–3 with our rows added."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from kcolor.bounds.literature import PAPER, PUBLIC_RECORDS, PUBLISHED_UPPER
from kcolor.catalog.known import KnownBounds
from kcolor.catalog.upper import degree_upper
from kcolor.model.problem import Problem

EXCEEDED, MISPRINTED = "*", "†"
_BLOCK = 10  # the paper lays its tables out ten n at a time


@dataclass(frozen=True)
class Sheet:
    """Blocks of rows; the first row of each is its heading. The notes say where the numbers come from."""

    title: str
    blocks: list[list[list[str]]]
    notes: list[str]


def printed_upper(row: KnownBounds) -> int | None:
    """What the paper's Table 1 prints, where that is not the value of the published formula."""
    printed = PUBLISHED_UPPER.get(row.n) if row.problem.is_default else None
    return None if printed == row.published_upper else printed


_CELLS: dict[str, Callable[[KnownBounds], object]] = {
    "n": lambda row: row.n,
    "lower": lambda row: row.lower.value,
    "upper": lambda row: row.upper.value,
    "gap": lambda row: "exact" if row.exact else row.upper.value - row.lower.value,
    "lower from": lambda row: row.lower.source,
    "upper from": lambda row: row.upper.source,
    "published lower": lambda row: row.published_lower,
    "paper's GA": lambda row: row.paper_ga,
    "public record": lambda row: row.public_record,
    "estimate": lambda row: f"{EXCEEDED}{row.estimate}" if row.exceeds_estimate else row.estimate,
    "degree bound": lambda row: degree_upper(row.n),
    "published upper": lambda row: f"{MISPRINTED if printed_upper(row) else ''}{row.published_upper}",
}

_SOURCES = {
    "lower": "lower: a verified colouring, which `kcolor records --n N --out DIR` writes.",
    "upper": "upper: above n = 7 it rests on our own proofs and exhaustive searches, which are not peer-reviewed.",
    "published upper": f"published: Abrams and Berman 2014, Araujo-Pardo and Rubio-Montiel 2017, as cited by {PAPER}.",
    "paper's GA": "paper's GA: that paper's Table 2.",
    "public record": f"public record: {PUBLIC_RECORDS}.",
    "estimate": f"estimate: that paper's Theorem 5.1, which is no bound. {EXCEEDED} A known colouring exceeds it.",
}

_OWN_COLUMNS = ["n", "lower", "upper", "gap", "lower from", "upper from"]
_OTHERS_COLUMNS = ["published lower", "public record"]
PAPER_TABLES = {
    1: ("published upper", "published lower"),
    2: ("published upper", "paper's GA", "published lower"),
    3: ("published upper", "estimate", "paper's GA", "published lower"),
}


def overview(rows: Sequence[KnownBounds]) -> Sheet:
    """A row for each n."""
    problem = rows[0].problem
    names = list(_CELLS) if problem.is_default else _OWN_COLUMNS + _OTHERS_COLUMNS * (problem.host is None)
    block = [names, *([_cell(name, row) for name in names] for row in rows)]
    return Sheet(title(problem), [block], _notes(names, rows) if problem.is_default else other_notes(problem))


def title(problem: Problem) -> str:
    """It keeps only those signs of a file's name that are safe in every format."""
    if problem.is_default:
        return "Bounds on ψ_c(n)"
    host = problem.host
    graph = re.sub(r"[^A-Za-z0-9,. -]", "-", problem.graph_name(host.n)) if host else "complete graphs"
    return f"Bounds on the {problem.index} index of {graph}"


def other_notes(problem: Problem) -> list[str]:
    """Where the numbers come from, for any problem but the default."""
    notes = [
        "lower: a verified colouring, which `kcolor records --out DIR` writes with the same flags.",
        "upper: a bound that names no publication is ours, and is not peer-reviewed. docs/problems.md has the proofs.",
    ]
    return notes + [
        "published lower: Bouchet's and Jamison's values, and arXiv 1507.08338. The literature may hold more.",
        f"public record: {PUBLIC_RECORDS}, by its file names.",
    ] * (problem.host is None)


def paper_table(number: int, rows: Sequence[KnownBounds]) -> Sheet:
    """A column for each n, as in the paper."""
    names = ["n", *PAPER_TABLES[number], "upper", "lower"]
    labels = {"upper": "our upper", "lower": "our lower"}
    blocks = [
        [[labels.get(name, name), *(_cell(name, row) for row in rows[start : start + _BLOCK])] for name in names]
        for start in range(0, len(rows), _BLOCK)
    ]
    return Sheet(f"The paper's Table {number}, with our bounds on ψ_c(n)", blocks, _notes(names, rows))


def _cell(name: str, row: KnownBounds) -> str:
    value = _CELLS[name](row)
    return "" if value is None else str(value)


def _notes(names: Sequence[str], rows: Sequence[KnownBounds]) -> list[str]:
    misprints = [
        f"{MISPRINTED} The formula gives {row.published_upper} at n = {row.n}; that paper prints {printed}."
        for row in rows
        if (printed := printed_upper(row))
    ]
    return [note for name, note in _SOURCES.items() if name in names] + misprints


def as_csv(rows: Sequence[KnownBounds]) -> str:
    """A row for each n, with bare numbers: the marks of the other formats are columns here."""
    records = [
        {
            "n": row.n,
            "lower": row.lower.value,
            "upper": row.upper.value,
            "lower_source": row.lower.source,
            "upper_source": row.upper.source,
            "exact": int(row.exact),
            "published_lower": row.published_lower,
            "paper_ga": row.paper_ga,
            "public_record": row.public_record,
            "estimate": row.estimate,
            "exceeds_estimate": int(row.exceeds_estimate),
            "degree_upper": degree_upper(row.n) if row.problem.is_default else None,
            "published_upper": row.published_upper,
            "misprinted_upper": printed_upper(row),
        }
        for row in rows
    ]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(records[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()
