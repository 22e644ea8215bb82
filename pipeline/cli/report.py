"""Write a static site, fit to publish: the best bounds known to us for each n, with a certificate and
a viewer for each, the proofs, a short checker, and a page for every study and comparison in the store.

Further pages hold the other indices, or the one that --index names, and the graph that --host names.
Where no store is named and mlruns holds none, it has the table alone.
The site needs no network and no server.

examples:
  kcolor report --out report
  kcolor report --out report --store elsewhere
  kcolor report --out paper --only NAME NAME    these experiments, and no table of records"""

from argparse import Namespace
from pathlib import Path

from kcolor.io.hosts import as_host
from kcolor.model.checks import InputError
from kcolor.model.indices import INDICES
from kcolor.model.problem import Problem

from .arguments import StoreParser, add_problem_flags


def main(arguments: list[str]) -> int:
    parser = StoreParser("report", __doc__)
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder to write")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="only these studies and comparisons")
    add_problem_flags(parser)
    options, job = parser.parse_store(arguments)
    if options.out.is_file():
        raise InputError(f"--out must be a folder, but {options.out} is a file")
    if options.only and (options.index or options.host):
        parser.error("--only leaves out the tables of records, so it takes no --index or --host")
    problems = _further_problems(options)

    from ..archive.contents import Contents, existing_database, load_contents
    from ..report.site.site import write_experiments, write_report
    from ..store.folder import Store

    store, contents = job.tracking.dir, Contents([], [])
    if options.only or options.store or job.storage or Store(store).exists():
        contents = load_contents(existing_database(job), *options.only or ())
    if options.only:
        write_experiments(options.out, contents)
    else:
        write_report(options.out, contents, problems)
    count = len({row["name"] for row in contents.rows()})
    studies = "1 study" if count == 1 else f"{count or 'no'} studies"
    print(f"Wrote {options.out / 'index.html'}, with {studies} from {'study.storage' if job.storage else store}")
    return 0


def _further_problems(options: Namespace) -> list[Problem]:
    indices = [options.index] if options.index else INDICES
    problems = [Problem(index) for index in indices]
    if options.host is not None:
        host = as_host(options.host)
        problems += [Problem(index, host) for index in indices]
    return [problem for problem in dict.fromkeys(problems) if not problem.is_default]
