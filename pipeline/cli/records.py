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

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from kcolor.api.known import best_record
from kcolor.api.upper import upper_bound
from kcolor.io import load
from kcolor.io.faults import for_index, summary
from kcolor.io.names import counted, printable
from kcolor.io.overwrite import save_keeping, write_keeping
from kcolor.model.checks import InputError, check_real
from kcolor.model.coloring import Coloring
from kcolor.model.indices import CONNECTED
from kcolor.model.problem import Problem
from kcolor.model.verify import verify
from kcolor.records.certificate_files import file_name
from kcolor.records.store import RECORD_ORDERS, adopt, plane_record, record, record_orders, writable_folder

from ..config.options import read_workers
from ..config.problem import name_part
from ..config.values import read_ns
from ..report.bounds import HostRow, family_sheet
from ..report.records import checker_files, legend, log_files, records_table
from ..report.table import as_markdown
from .arguments import Parser, chosen_problem
from .bounds import family_in, print_as_made
from .verify import add_reading_flags, load_as_asked


def add_records(parser: Parser) -> None:
    parser.define(_records, __doc__)
    parser.key_pattern = r"tracking(\.\w+)?="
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


def _records(options: Namespace) -> int:
    _check_flags(options)
    if options.adopt:
        return _adopt_from(options.adopt, options)
    complete = Problem(options.index or CONNECTED)
    if family := family_in(options):
        if options.out is None:
            print_as_made(as_markdown(family_sheet(family, complete.index, lower="kcolor")))
        else:
            _export_family(family, options.out)
        return 0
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


def _check_flags(options: Namespace) -> None:
    """Refuse a flag that has no meaning with the others."""
    parser, keys = options.parser, options.keys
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


def _export(orders: list[int], problem: Problem, folder: Path) -> None:
    """Write the records, in files whose names show any problem but the default, so that all can share a folder."""
    for n in orders:
        save_keeping(best_record(n, problem).coloring, folder / file_name(n).replace(".", f"{name_part(problem)}."))
    _write_evidence(len(orders), orders if problem.is_default else [], folder)


def _export_family(family: Iterator[HostRow], folder: Path) -> None:
    """Write a file for each graph, numbered as the table's rows, since two names may differ only in signs."""
    count, complete = 0, set()
    for number, row in enumerate(family, 1):
        if row.coloring is None:
            continue
        count += 1
        save_keeping(row.coloring, folder / f"{number:05}{name_part(row.bounds.problem)}.json")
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
    cores = counted(workers, "core")
    start = f"Hunting at {len(unsettled)} n on {cores} {end}. New records go to {writable_folder(problem)}."
    job = compose("records", options.keys, read_store)
    with tracked(job.tracking) as session:
        note(start)
        runs = hunt(unsettled, workers, seconds, session, _announce_record, problem, bool(options.warm))
        note(f"The hunt made {counted(runs, 'run')}.")


def _adopt_from(paths: list[Path], options: Namespace) -> int:
    """Offer every colouring to the records, and return the exit status. One bad file does not stop the others."""
    status = 0
    for path in paths:
        try:
            is_folder = os.path.isdir(path)  # noqa: PTH112 (Path.is_dir can raise)
            valid = _adopt_folder(path, options.index) if is_folder else _adopt_file(path, options)
            status = max(status, 0 if valid else 1)
        except InputError as error:
            print(f"kcolor: {error}", file=sys.stderr)
            status = 2
    return status


def _announce_record(coloring: Coloring, path: Path) -> None:
    line = f"n={coloring.n} k={coloring.k} valid{for_index(coloring.problem)}, a new record: {path}\n"
    print(line, end="", flush=True)  # one write, for threads


def _adopt_file(path: Path, options: Namespace) -> bool:
    coloring = load_as_asked(path, options)
    if coloring.n not in (orders := record_orders(coloring.problem)):
        raise InputError(printable(f"{path}: records are kept up to n={orders[-1]}, not for n={coloring.n}"))
    if not _check(coloring, path):
        return False
    if kept := adopt(coloring):
        _announce_record(coloring, kept)
    else:
        held = record(coloring.n, coloring.problem).coloring.k
        verdict = f"does not beat the record{for_index(coloring.problem)}, {held}"
        print(printable(f"{path}: n={coloring.n} k={coloring.k} {verdict}"))
    return True


def _adopt_folder(folder: Path, index: str | None) -> bool:
    """Adopt a folder's best colourings, and return whether all that claim to beat a record are valid."""
    held = cache(record)
    seen, all_valid = 0, True
    best: dict[tuple[str, int], Coloring] = {}
    for path, coloring in _colorings_in(folder, index):
        seen += 1
        key = coloring.problem.index, coloring.n
        to_beat = best.get(key) or held(coloring.n, coloring.problem).coloring
        if coloring.k > to_beat.k:
            if _check(coloring, path):
                best[key] = coloring
            else:
                all_valid = False
    if not seen:
        raise InputError(printable(f"{folder}: no .json file in it holds a colouring with n ≤ {RECORD_ORDERS[-1]}"))
    adopted = 0
    for _, coloring in sorted(best.items()):
        if kept := adopt(coloring):
            _announce_record(coloring, kept)
            adopted += 1
    print(printable(f"{folder}: colourings read: {seen}, new records: {adopted}"))
    return all_valid


def _colorings_in(folder: Path, index: str | None) -> Iterator[tuple[Path, Coloring]]:
    """Yield the folder's colourings of complete graphs. `index` stands for that of the files which name none."""
    for path in sorted(filter(Path.is_file, folder.rglob("*.json"))):
        with suppress(InputError):  # a store holds other JSON too
            coloring = load(path)
            if index and coloring.problem.is_default:
                coloring = coloring.for_index(index)
            if coloring.n in record_orders(coloring.problem):
                yield path, coloring


def _check(coloring: Coloring, path: Path) -> bool:
    valid = verify(coloring).valid
    if not valid:
        print(printable(f"{path}: n={coloring.n} k={coloring.k} invalid; `kcolor verify` names its faults"))
    return valid
