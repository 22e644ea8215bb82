"""Write a static site, fit to publish: the best bounds known to us for each n, with a certificate and
a viewer for each, the proofs, a short checker, and a page for every study and comparison in the store.

Further pages hold the two sister indices, or the one that --index names, and the graph that --host names.
Where no store is named and mlruns holds none, it has the table alone.
The site needs no network and no server.

examples:
  kcolor report --out report
  kcolor report --out report --store elsewhere"""

from pathlib import Path

from kcolor.formats.hosts import as_host
from kcolor.model.checks import InputError
from kcolor.model.problem import INDICES, Problem

from .arguments import StoreParser, add_problem_flags


def main(arguments: list[str]) -> int:
    parser = StoreParser("report", __doc__)
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder to write")
    add_problem_flags(parser)
    options, job = parser.parse_store(arguments)
    if options.out.is_file():
        raise InputError(f"--out must be a folder, but {options.out} is a file")

    host = None if options.host is None else as_host(options.host)
    problems = [Problem(index, each) for each in (None, host) for index in INDICES if options.index in (None, index)]
    from ..report.site import write_report
    from ..store.folder import Store
    from ..studies.contents import Contents, existing_database, load_contents

    store = job.tracking.dir
    is_wanted = options.store or job.storage or Store(store).exists()
    contents = load_contents(existing_database(job)) if is_wanted else Contents([], [])
    write_report(options.out, contents, [each for each in dict.fromkeys(problems) if not each.is_default])
    count = len({row["name"] for row in contents.rows()})
    studies = f"{count or 'no'} stud{'y' if count == 1 else 'ies'}"
    print(f"Wrote {options.out / 'index.html'}, with {studies} from {'study.storage' if job.storage else store}")
    return 0
