"""What `kcolor bounds` shows: our overview, a family of graphs, and the paper's tables and figure with ours."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import nan
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from kcolor.api.known import KnownBounds, best_record, bounds_of
from kcolor.api.upper import LAST_DEGREE_N, Bound, degree_upper
from kcolor.bounds.literature import PAPER, PUBLIC_CHECKER, PUBLIC_RECORDS, PUBLISHED_UPPER, figures_of_others
from kcolor.io.families import Edgeless
from kcolor.model.coloring import Coloring
from kcolor.model.indices import index_named
from kcolor.model.problem import Host, Problem

from .table import EXCEEDED, MISPRINTED, Sheet, Table, csv_line, pages

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NO_EDGE = Bound(0, "no edge")
_BLOCK = 10  # the paper lays its tables out ten n at a time


def printed_upper(row: KnownBounds) -> int | None:
    """Return what the paper's Table 1 prints, where that is not the value of the published formula."""
    printed = PUBLISHED_UPPER.get(row.n) if _is_of_psi_c(row) else None
    return None if printed == row.published_upper else printed


def _is_of_psi_c(row: KnownBounds) -> bool:
    """Whether the row is about ψ_c of K_n."""
    return row.problem.is_default and row.upper != _NO_EDGE


def _edge_count(row: KnownBounds) -> int:
    return 0 if row.upper == _NO_EDGE else row.problem.edge_count(row.n)


def _degree_bound(row: KnownBounds) -> int | None:
    return degree_upper(row.n) if _is_of_psi_c(row) and row.n <= LAST_DEGREE_N else None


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
    "degree bound": _degree_bound,
    "published upper": lambda row: f"{MISPRINTED if printed_upper(row) else ''}{row.published_upper}",
}

_SOURCES = {
    "lower": "lower: a verified colouring, which `kcolor records --n N --out DIR` writes.",
    "upper": "upper: above n = 7 it rests on our own proofs and exhaustive searches, which are not peer-reviewed.",
    "published upper": f"published: Abrams and Berman 2014, Araujo-Pardo and Rubio-Montiel 2017, as cited by {PAPER}.",
    "paper's GA": "paper's GA: that paper's Table 2.",
    "public record": f"public record: {PUBLIC_RECORDS}. {PUBLIC_CHECKER}",
    "estimate": f"estimate: that paper's Theorem 5.1, which is no bound. {EXCEEDED} A known colouring exceeds it.",
}

_NO_LOG = "exact search, no log: a computer search refuted one more colour. `kcolor prove` repeats it."

_OWN_COLUMNS = ["n", "lower", "upper", "gap", "lower from", "upper from"]
_TEXT_COLUMNS = ["host", "lower from", "upper from"]
_OTHERS_COLUMNS = ["published lower", "public record"]
PAPER_TABLES = {
    1: ("published upper", "published lower"),
    2: ("published upper", "paper's GA", "published lower"),
    3: ("published upper", "estimate", "paper's GA", "published lower"),
}


# The colours are Okabe and Ito's, and every series differs in its line or marker too.
_SERIES: dict[str, dict[str, Any]] = {
    "published_upper": {"label": "published upper bound", "color": "#777777", "linestyle": "--"},
    "upper.value": {"label": "our upper bound (not peer-reviewed)", "color": "#D55E00", "marker": "v"},
    "estimate": {"label": "Theorem 5.1 (an estimate, no bound)", "color": "#000000", "linestyle": ":", "zorder": 3},
    "lower.value": {"label": "our lower bound", "color": "#0072B2", "marker": "^"},
    "public_record": {"label": "public records", "color": "#009E73", "marker": "x", "linestyle": ""},
    "paper_ga": {"label": "the paper's Rank GA", "color": "#CC79A7", "marker": "s", "linestyle": ""},
    "published_lower": {"label": "published lower bound", "color": "#777777", "linestyle": "-."},
}


@dataclass(frozen=True)
class HostRow:
    """One graph of a family. `name` is what --host takes for it."""

    name: str
    bounds: KnownBounds
    coloring: Coloring | None  # of a graph without an edge there is none


def host_row(host: Host | Edgeless, index: str) -> HostRow:
    """Search the host for a moment, and return what is then known of it."""
    if isinstance(host, Edgeless):
        bounds = KnownBounds(n=host.n, lower=_NO_EDGE, upper=_NO_EDGE, problem=Problem(index))
        return HostRow(host.name, bounds, None)
    problem = Problem(index, host)
    return HostRow(host.name, bounds_of(host.n, problem), best_record(host.n, problem).coloring)


def overview(rows: Sequence[KnownBounds]) -> Sheet:
    """Return a row for each n."""
    problem = rows[0].problem
    if problem.is_default:
        names = list(_CELLS)
    elif problem.host:
        names = _OWN_COLUMNS
    else:
        names = _OWN_COLUMNS + _OTHERS_COLUMNS
    table = Table(names, [[_cell(name, row) for name in names] for row in rows], _TEXT_COLUMNS)
    return Sheet(title(problem), [table], _notes(names, rows) if problem.is_default else other_notes(problem))


def family_sheet(rows: Iterable[HostRow], index: str, lower: str = "lower") -> Sheet:
    """Return a row for each graph, in tables made as the rows arrive. `lower` heads the lower bound's column."""
    heading = ["host", "n", "edges", lower, "upper", "gap", "upper from"]

    def cells(row: HostRow) -> list[str]:
        bounds = row.bounds
        sizes = [str(bounds.n), str(_edge_count(bounds))]
        return [row.name, *sizes, *(_cell(name, bounds) for name in ("lower", "upper", "gap", "upper from"))]

    tables = (Table(heading, page, _TEXT_COLUMNS) for page in pages(map(cells, rows)))
    return Sheet(f"Bounds on the {index_named(index).title}", tables, [*_own_notes(lower), _NO_LOG])


def title(problem: Problem) -> str:
    """Return the heading of a problem's bounds, with only those signs of a name that are safe in any format."""
    if problem.is_default:
        return "Bounds on ψ_c(n)"
    host = problem.host
    graph = re.sub(r"[^A-Za-z0-9,. -]", "-", problem.graph_name(host.n)) if host else "complete graphs"
    return f"Bounds on the {problem.rules.title} of {graph}"


def other_notes(problem: Problem, lower: str = "lower") -> list[str]:
    """Return the sources of any problem's numbers but the default's. `lower` heads the lower bound's column."""
    if problem.host:
        return [*_own_notes(lower), _NO_LOG]
    public = f"public: {PUBLIC_RECORDS}, by its file names."
    return [*_own_notes(lower), f"published: {figures_of_others(problem).about_published}", public]


def _own_notes(lower: str) -> list[str]:
    return [
        f"{lower}: a verified colouring, which `kcolor records --out DIR` writes with the same flags.",
        "upper: a bound that names no publication is ours, and is not peer-reviewed. "
        "docs/results/problems.md has the proofs.",
    ]


def paper_table(number: int, rows: Sequence[KnownBounds]) -> Sheet:
    """Return one of the paper's tables with our rows: a column for each n, as in the paper."""
    names = [*PAPER_TABLES[number], "upper", "lower"]
    labels = {"upper": "our upper", "lower": "our lower"}
    tables = []
    for start in range(0, len(rows), _BLOCK):
        block = rows[start : start + _BLOCK]
        lines = [[labels.get(name, name), *(_cell(name, row) for row in block)] for name in names]
        tables.append(Table(["n", *(str(row.n) for row in block)], lines, text_columns=["n"]))
    return Sheet(f"The paper's Table {number}, with our bounds on ψ_c(n)", tables, _notes(names, rows))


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


def as_csv(rows: Iterable[tuple[str, KnownBounds]]) -> Iterator[str]:
    """Yield a line for each named graph, with bare numbers: the marks of the other formats are columns here."""
    for number, (name, row) in enumerate(rows):
        cells = _csv_cells(name, row)
        if number == 0:
            yield csv_line(cells.keys())
        yield csv_line(cells.values())


def _csv_cells(name: str, row: KnownBounds) -> dict[str, object]:
    return {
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
        "degree_upper": _degree_bound(row),
        "published_upper": row.published_upper,
        "misprinted_upper": printed_upper(row),
        "host": name,
        "edges": _edge_count(row),
    }


def host_name(row: KnownBounds) -> str:
    """Return what --host takes for this row's graph."""
    return row.problem.host.name if row.problem.host else f"K{row.n}"


def bounds_figure(rows: Sequence[KnownBounds]) -> "Figure":
    """Draw the paper's Figure 2: every bound against n, for rows in rising order. The shaded band holds the index."""
    from matplotlib.ticker import MaxNLocator

    from .plots import literal, new_panels

    xs = [row.n for row in rows]
    figure, (axes,) = new_panels(1, 1, (7, 4.5))
    lower, upper = [row.lower.value for row in rows], [row.upper.value for row in rows]
    axes.fill_between(xs, lower, upper, color="#E69F00", alpha=0.15, linewidth=0)
    for field, style in _SERIES.items():
        ys = list(map(attrgetter(field), rows))
        if any(ys):
            marked = {"marker": "_"} | style if len(rows) == 1 else style  # a line through one point is invisible
            axes.plot(xs, [y or nan for y in ys], linewidth=1.2, markersize=4 if len(rows) <= 40 else 2.5, **marked)
    problem = rows[0].problem
    axes.set(xlabel="$n$", ylabel=r"bounds on $\psi_c(n)$" if problem.is_default else literal(title(problem)))
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    return figure
