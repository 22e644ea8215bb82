"""Write a static site, fit to publish: the best bounds known to us for each n, with a certificate and
a viewer for each, a short checker, and a page for every study in the store.

A missing or empty store gives the table alone. The site needs no network and no server.

examples:
  kcolor report --out report
  kcolor report --out report --store elsewhere"""

from pathlib import Path

from kcolor.model.checks import InputError

from .arguments import StoreParser


def main(arguments: list[str]) -> int:
    parser = StoreParser("report", __doc__)
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder to write")
    parser.add_argument("--store", type=Path, metavar="DIR", help="the same as tracking.dir=DIR")
    options, job = parser.parse_store(arguments)
    if options.store and any(override.startswith("tracking.dir=") for override in options.overrides):
        raise InputError("give --store or tracking.dir, not both")
    store = (options.store or job.tracking.dir).expanduser()
    for flag, folder in ("--out", options.out), ("--store", store):
        if folder.is_file():
            raise InputError(f"{flag} must be a folder, but {folder} is a file")

    from ..report.site import write_report
    from ..tuning.summary import load_studies

    summaries = load_studies(store, job.storage)
    write_report(options.out, summaries)
    count = len({summary.definition.name for summary in summaries})
    studies = f"{count or 'no'} stud{'y' if count == 1 else 'ies'}"
    print(f"Wrote {options.out / 'index.html'}, with {studies} from {'study.storage' if job.storage else store}")
    return 0
