"""What `kcolor records` shows: the records beside the figures of others, and the files that check the bounds."""

from collections.abc import Iterable
from importlib.resources import files

from kcolor.api.known import bounds_of
from kcolor.bounds.literature import PAPER, PUBLIC_CHECKER, PUBLIC_RECORDS, best_of_others, figures_of_others
from kcolor.model.problem import DEFAULT, Problem
from kcolor.proofs.refuted import LOGS
from kcolor.records.store import RECORD_ORDERS

from .bounds import other_notes, title
from .table import Table

_GAIN = "gain: over the best that the figures of others state or imply, at each n for which they have one."

_LEGEND = f"""\
kcolor: the best colouring known to us, verified.
{_GAIN}
published: Abrams and Berman (2014), and Araujo-Pardo and Rubio-Montiel (2017): the paper's Table 1 and Theorem 5.2.
paper's GA: {PAPER}.
public: {PUBLIC_RECORDS},
  read from its file names; it has no colouring for n = 31, and the listing may be incomplete.
  {PUBLIC_CHECKER}
upper: no colouring has more colours; `kcolor bounds` names the proof. Ours are not peer-reviewed."""


def records_table(orders: Iterable[int] = RECORD_ORDERS, problem: Problem = DEFAULT) -> Table:
    """Return a row for each n, without the columns in which others have no figure for the problem."""
    others = figures_of_others(problem)
    sources = {
        "gain": others.public,
        "published": others.published,
        "paper's GA": others.paper_ga,
        "public": others.public,
    }
    heading = ["n", "kcolor", *(name for name, figures in sources.items() if figures), "upper"]
    if problem.host:
        heading.append("upper from")
    rows = [_cells(n, problem) for n in orders]
    return Table(heading, [[str(row[name] or "") for name in heading] for row in rows])


def legend(problem: Problem) -> str:
    if problem.is_default:
        return _LEGEND
    lines = [f"{title(problem)}.", *other_notes(problem, lower="kcolor")]
    if problem.host is None:
        lines.append(_GAIN)
    return "\n".join(lines)


def _cells(n: int, problem: Problem) -> dict[str, int | str | None]:
    bounds = bounds_of(n, problem)
    k = bounds.lower.value
    gain = k - (best_of_others(n, problem) or k)
    return {
        "n": n,
        "kcolor": k,
        "gain": f"{gain:+}" if gain else None,
        "published": bounds.published_lower,
        "paper's GA": bounds.paper_ga,
        "public": bounds.public_record,
        "upper": bounds.upper.value,
        "upper from": bounds.upper.source,
    }


def log_name(n: int) -> str | None:
    """Return where the log for this n goes, if there is one."""
    return f"proofs/{LOGS[n].name}" if n in LOGS else None


def log_files(orders: Iterable[int]) -> dict[str, bytes]:
    return {name: LOGS[n].read_bytes() for n in orders if (name := log_name(n))}


def checker_files() -> dict[str, bytes]:
    return {
        "check.py": files("kcolor.records").joinpath("check.py").read_bytes(),
        "check_proof.py": files("kcolor.proofs").joinpath("check.py").read_bytes(),
    }
