"""The records beside the figures of others, as text that is also a Markdown table."""

from collections.abc import Iterable
from itertools import compress

from kcolor.bounds.literature import PAPER, PUBLIC_RECORDS, figures_of_others
from kcolor.catalog.known import best_record
from kcolor.catalog.upper import upper_bound
from kcolor.model.checks import MAX_BOUNDS_N
from kcolor.model.problem import DEFAULT, Problem
from kcolor.records.store import RECORD_ORDERS

from ..analysis.output import markdown_table
from .bounds_tables import other_notes, title

_HEADER = "n", "kcolor", "gain", "published", "paper's GA", "public", "upper"

_LEGEND = f"""\
kcolor: the best colouring known to us, verified. gain: over the best of the next three columns.
published: Abrams and Berman (2014), and Araujo-Pardo and Rubio-Montiel (2017), as listed in the paper.
paper's GA: {PAPER}.
public: {PUBLIC_RECORDS},
  read from its file names; it has no colouring for n = 31, and the listing may be incomplete.
upper: no colouring has more colours; `kcolor bounds` names the proof. Ours are not peer-reviewed."""


def records_table(orders: Iterable[int] = RECORD_ORDERS, problem: Problem = DEFAULT) -> str:
    """Another problem lacks the columns in which others have no figure."""
    others = figures_of_others(problem)
    shown = [True, True, bool(others.public), *map(bool, (others.published, others.paper_ga, others.public)), True]
    rows = [list(compress(row, shown)) for row in (_HEADER, *(_row(n, problem) for n in orders))]
    return markdown_table(rows, [False] * sum(shown), padded=True)


def legend(problem: Problem) -> str:
    if problem.is_default:
        return _LEGEND
    gain = "\ngain: over the better of the next two columns." * (problem.host is None)
    return "\n".join([f"{title(problem)}.", *other_notes(problem)]).replace("\nlower:", gain + "\nkcolor:")


def _row(n: int, problem: Problem) -> tuple[str, ...]:
    k, figures = best_record(n, problem).coloring.k, figures_of_others(problem)
    others = [source.get(n) for source in (figures.published, figures.paper_ga, figures.public)]
    gain = k - max(filter(None, others), default=k)
    cells = n, k, f"{gain:+}" if gain else None, *others, upper_bound(n, problem).value if n <= MAX_BOUNDS_N else None
    return tuple("" if cell is None else str(cell) for cell in cells)
