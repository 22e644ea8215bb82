"""Show, export or improve the best colourings known to us, one for each n from 2 to 1000.

  kcolor records                          the table up to n = 128, beside the paper's and the public records
  kcolor records --out DIR                write each of these colourings, as nNN.json
  kcolor records --n 500 --out DIR        write a larger one, which is built on demand
  kcolor records --adopt k30.json mlruns  keep what beats a record, from files or whole folders
  kcolor records --hunt --n 32..56        search on all cores until Ctrl-C, keeping what it finds
  kcolor records --plane 9 --out DIR      write the colouring that the plane PG(2,9) gives K_91
  kcolor records --index achromatic       any of these for another index, up to n = 64
  kcolor records --host petersen          no records are kept for other hosts, so it searches for a moment
  kcolor records --host all.g6 --out DIR  the same for each graph of a family, in numbered files

A hunt starts each run from scratch, unless --warm lets it start from the records.
A hunt's runs that beat a record are tracked, in the store that the tracking.* keys name.
--out also writes the logs that prove the upper bounds of small n, which are not peer-reviewed, into
proofs/, and the standalone checkers check.py and check_proof.py.

New records go into the package, or into the folder that KCOLOR_RECORDS names if it is set. That
folder's records count wherever they are better than the package's.

Exit status of --adopt: 0 if all are valid, 2 if a named file is unusable, else 1."""

import re
from argparse import Namespace
from pathlib import Path

from kcolor.api.known import best_record
from kcolor.api.upper import upper_bound
from kcolor.io.faults import summary
from kcolor.io.overwrite import save_keeping, write_keeping
from kcolor.model.checks import check_real
from kcolor.model.indices import CONNECTED
from kcolor.model.problem import Problem
from kcolor.model.verify import verify
from kcolor.records.certificate_files import file_name
from kcolor.records.store import plane_record, record, record_orders, writable_folder

from ..config.options import read_workers
from ..config.problem import name_part
from ..config.values import read_ns
from ..report.bounds import family_sheet
from ..report.records import checker_files, legend, log_files, records_table
from ..report.table import as_markdown
from ..report.text import counted
from .adopt import adopt_from, announce_record
from .arguments import Parser, chosen_problem
from .family import Family, family_in
from .verify import add_reading_flags


def main(arguments: list[str]) -> int:
    options = _parse(arguments)
    if options.adopt:
        return adopt_from(options.adopt, options)
    if family := family_in(options):
        if options.out is None:
            family.print(as_markdown(family_sheet(family.rows(), family.index, lower="kcolor")))
        else:
            _export_family(family, options.out)
        return 0
    complete = Problem(options.index or CONNECTED)
    kept = record_orders(complete)
    most = kept[-1] if options.hunt else complete.rules.largest_n
    given, problem = chosen_problem(options, None if options.n is None else sorted(read_ns(options.n, most)))
    orders = given or list(kept)
    if options.hunt:
        _hunt(orders, problem, options)
    elif options.plane is not None:
        _write_plane(options.plane, problem, options.out)
    elif options.out is not None:
        _export(orders, problem, options.out)
    else:
        print(f"{records_table(orders, problem).markdown(escape=str, padded=True)}\n\n{legend(problem)}")
    return 0


def _parse(arguments: list[str]) -> Namespace:
    parser = Parser("records", __doc__)
    parser.add_argument("--n", metavar="N", help="only these n, such as 20, 32..56 or 14,17..19")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write certificates into this folder")
    job = parser.add_mutually_exclusive_group()
    job.add_argument("--adopt", nargs="+", type=Path, metavar="FILE", help="colourings, or folders such as a store")
    job.add_argument("--hunt", action="store_true", help="search for better colourings")
    job.add_argument("--plane", type=int, metavar="Q", help="the colouring from PG(2,Q), for a prime power Q up to 31")
    parser.add_argument("--seconds", type=float, metavar="S", help="end the hunt after this long")
    parser.add_argument("--workers", type=int, metavar="W", help="the hunt's cores; all by default")
    parser.add_argument("--warm", action="store_true", default=None, help="let the hunt start from the records")
    add_reading_flags(parser)
    keys = [word for word in arguments if re.match(r"tracking(\.\w+)?=", word)]
    options = parser.parse_args([word for word in arguments if word not in keys], Namespace(keys=keys))
    if keys and not options.hunt:
        parser.error(f"{keys[0].partition('=')[0]} has a meaning only with --hunt")
    suits = {
        "n": not options.adopt and options.plane is None,
        "out": not options.adopt and not options.hunt,
        "host": not options.adopt and not options.hunt and options.plane is None,
        "warm": options.hunt,
        "seconds": options.hunt,
        "workers": options.hunt,
        "format": options.adopt,
    }
    jobs = {"--adopt": options.adopt, "--hunt": options.hunt, "--plane": options.plane is not None}
    for flag, is_suited in suits.items():
        if getattr(options, flag) is not None and not is_suited:
            chosen = next((f"with {name}" for name, given in jobs.items() if given), "alone")
            parser.error(f"--{flag} has no meaning {chosen}")
    return options


def _export(orders: list[int], problem: Problem, folder: Path) -> None:
    """The name of a file shows any problem but the default, so that all can share a folder."""
    for n in orders:
        save_keeping(best_record(n, problem).coloring, folder / file_name(n).replace(".", f"{name_part(problem)}."))
    _write_evidence(len(orders), orders if problem.is_default else [], folder)


def _export_family(family: Family, folder: Path) -> None:
    """The files are numbered as the rows of the table are, since the names of two graphs may differ only in signs."""
    count, complete = 0, set()
    for count, row in enumerate(family.rows(), 1):
        save_keeping(row.coloring, folder / f"{count:05}{name_part(row.bounds.problem)}.json")
        if row.bounds.problem.is_default:
            complete.add(row.bounds.n)
    _write_evidence(count, sorted(complete), folder)


def _write_evidence(certificates: int, logged_orders: list[int], folder: Path) -> None:
    logs = log_files(logged_orders)
    for name, content in (logs | checker_files()).items():
        write_keeping(folder / name, content)
    print(f"wrote {counted(certificates, 'certificate')} to {folder}")
    print(f"and beside them check.py, check_proof.py and {counted(len(logs), 'proof log')}")


def _write_plane(q: int, problem: Problem, folder: Path | None) -> None:
    coloring = plane_record(q, problem)
    verdict = verify(coloring)
    if folder is None:
        print(f"{summary(verdict)}; --out DIR writes it")
    else:
        path = folder / f"plane{q}{name_part(problem)}.json"
        save_keeping(coloring, path)
        print(f"{summary(verdict)}: {path}")


def _hunt(orders: list[int], problem: Problem, options: Namespace) -> None:
    from ..config.compose import compose
    from ..config.jobs import read_store
    from ..run.hunt import hunt
    from .terminal import note, tracked

    workers, seconds = read_workers("--workers", options.workers), options.seconds
    if seconds is not None:
        check_real("--seconds", seconds, 0, above=True)
    unsettled = [n for n in orders if record(n, problem).coloring.k < upper_bound(n, problem).value]
    if not unsettled:
        print("nothing to hunt: these records meet their upper bounds")
        return
    end = f"for {seconds:g} s" if seconds else "until Ctrl-C"
    start = f"Hunting at {len(unsettled)} n on {workers} cores {end}. New records go to {writable_folder(problem)}."
    job = compose("records", options.keys, read_store)
    with tracked(job.tracking) as session:
        note(start)
        runs = hunt(unsettled, workers, seconds, session, announce_record, problem, bool(options.warm))
        note(f"The hunt made {runs} runs.")
