"""List the studies and comparisons of a store, or work on one of them.

kcolor studies [--csv]                   a row for each study and n
kcolor studies show NAME                 its results and its tuned settings
kcolor studies extend NAME --trials 60   carry it on to so many trials; a comparison to so many --seeds
kcolor studies rm NAME [--yes]           remove it from Optuna, MLflow and the store's files
kcolor studies export NAME... --out FILE one file with their trials, runs, artifacts and code; or --all
kcolor studies import FILE               check such a file, and add it to this store
"""

import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from kcolor.model.checks import InputError, check_int

from .arguments import StoreParser

if TYPE_CHECKING:
    from ..config.jobs import StoreJob
    from ..store.snapshot import Listing

_FLAGS = {
    "csv": "list",
    "trials": "extend",
    "seeds": "extend",
    "workers": "extend",
    "trust": "extend",
    "yes": "rm",
    "out": "export",
    "all": "export",
}


def main(arguments: list[str]) -> int:
    actions = {"list": _list, "show": _show, "extend": _extend, "rm": _remove, "export": _export, "import": _import}
    parser = StoreParser("studies", __doc__)
    parser.add_argument("action", nargs="?", choices=actions, default="list", metavar="ACTION", help="as above")
    parser.add_argument("names", nargs="*", metavar="NAME", help="a study or a comparison; for import, a file")
    parser.add_argument("--csv", action="store_true", default=None, help="print CSV")
    parser.add_argument("--trials", type=int, metavar="N", help="the total wanted for each n")
    parser.add_argument("--seeds", type=int, metavar="N", help="the total wanted in a comparison")
    parser.add_argument("--workers", type=int, metavar="N", help="processes; by default one for each core")
    parser.add_argument("--trust", action="store_true", default=None, help="run the code that an imported study names")
    parser.add_argument("--yes", action="store_true", default=None, help="do not ask")
    parser.add_argument("--out", type=Path, metavar="FILE", help="the export to write")
    parser.add_argument("--all", action="store_true", default=None, help="export every study and comparison")
    options, job = parser.parse_store(arguments)
    for flag, suited in _FLAGS.items():
        if getattr(options, flag) is not None and options.action != suited:
            parser.error(f"--{flag} has no meaning with {options.action}")
    if fault := _fault_in_names(options):
        parser.error(fault)
    options.name = options.names[0] if options.names else None
    actions[options.action](options, job)
    return 0


def _fault_in_names(options: Namespace) -> str | None:
    action, count = options.action, len(options.names)
    if options.all:
        return "give names or --all, not both" if count else None
    if action == "list":
        return "list takes no name" if count else None
    if count == 0:
        return "export needs a name, or --all" if action == "export" else f"{action} needs a name"
    if count > 1 and action != "export":
        return f"{action} takes one name, got {count}"
    return None


def _list(options: Namespace, job: "StoreJob") -> None:
    from ..archive.contents import COLUMNS, existing_database, load_contents
    from ..report.table import Table, csv_text

    contents = load_contents(existing_database(job))
    rows = contents.rows()
    if options.csv:
        print(csv_text(rows, COLUMNS), end="")
    elif rows:
        shown = ["name", "n", "trials", "runs", "k", "verdict", "problem", "budget", "seeds"]
        if not any(row["problem"] for row in rows):
            shown.remove("problem")
        cells = [["-" if row[key] is None else str(row[key]) for key in shown] for row in rows]
        print(Table(shown, cells, ["name", "verdict", "problem", "budget"]).terminal(), end="")
    elif not contents.half_done:
        print(f"{job.tracking.dir} holds no study; `kcolor sweep` makes one.")
    for listing in {each.name: each for each in contents.half_done}.values():
        print(_how_to_finish(listing, job), file=sys.stderr if options.csv else sys.stdout)


def _how_to_finish(listing: "Listing", job: "StoreJob") -> str:
    from ..archive.imported_code import ImportFolder
    from ..store.folder import Store
    from ..store.snapshot import HalfDone
    from .hints import command, tracking_keys

    keys = tracking_keys(job.tracking)
    if job.storage:
        keys.append(f"study.storage={job.storage}")
    removal = command("studies", "rm", listing.name, "--yes", *keys)
    if listing.half_done is HalfDone.REMOVAL:
        return f"The removal of {listing.name} is half done. Unless it is still under way, finish it with: {removal}"
    source = ImportFolder(Store(job.tracking.dir), listing.name).source() or "FILE"
    return (
        f"The import of {listing.name} is half done. Unless it is still under way, finish it with: "
        f"{command('studies', 'import', source, *keys)}\nOr undo it with: {removal}"
    )


def _show(options: Namespace, job: "StoreJob") -> None:
    from ..archive.contents import existing_database, load_contents
    from ..report.study.words import cost, settings_table
    from .results import print_comparison, print_studies

    contents = load_contents(existing_database(job), options.name)
    if contents.half_done:
        raise InputError(_how_to_finish(contents.half_done[0], job))
    for summary in contents.studies:
        print(f"n={summary.definition.n}: {cost(summary)}")
        print(settings_table(summary).terminal() if summary.winner and summary.was_tuned else "")
    if contents.studies:
        print_studies(contents.studies, job.tracking)
    if contents.comparisons:
        print_comparison(contents.comparisons, job.tracking)


def _extend(options: Namespace, job: "StoreJob") -> None:
    from ..archive.extension import Extension, extension_job
    from ..archive.imported_code import ImportFolder
    from ..config.options import read_workers
    from ..config.sweep_job import SweepJob
    from ..store.folder import Store
    from . import compare, sweep

    for flag in "trials", "seeds":
        if getattr(options, flag) is not None:
            check_int(f"--{flag}", getattr(options, flag), 1, 1_000_000)
    workers = read_workers("--workers", options.workers)
    wanted = Extension(trials=options.trials, seeds=options.seeds, workers=workers, trust=bool(options.trust))
    if options.trust:
        ImportFolder(Store(job.tracking.dir), options.name).trust()
    extended = extension_job(job, options.name, wanted)
    if isinstance(extended, SweepJob):
        sweep.run(extended)
    else:
        compare.run(extended)


def _remove(options: Namespace, job: "StoreJob") -> None:
    from ..archive.contents import existing_database, listings_named

    ns = ", ".join(str(each.n) for each in listings_named(existing_database(job), options.name))
    if not options.yes:
        print(
            f"Remove {options.name} (n = {ns}) with all its runs and files, for good? [y/N] ",
            end="",
            file=sys.stderr,
            flush=True,
        )
        if sys.stdin is None or sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise InputError("nothing was removed; answer y, or give --yes")

    from ..archive.removal import remove

    print(f"Removed {options.name}, with {remove(job, options.name)} runs.")


def _export(options: Namespace, job: "StoreJob") -> None:
    if options.out is None:
        raise InputError("export needs --out FILE")

    from ..archive.exporting import export
    from ..run.signals import stop_flag

    with stop_flag(at_once=True):  # so that SIGTERM too leaves no temporary files
        exported = export(job, None if options.all else options.names, options.out)
    print(f"Wrote {options.out}, with {sum(exported.values())} runs.")
    if list(exported) != options.names:
        print(f"It holds {', '.join(exported)}.")


def _import(options: Namespace, job: "StoreJob") -> None:
    from ..archive.importing import import_file
    from ..report.experiments import page_of
    from ..run.signals import stop_flag

    with stop_flag(at_once=True):
        imported = import_file(job, Path(options.name), page_of)
    for name, runs in imported.items():
        print(f"Imported {name} into {job.tracking.dir}, with {runs} runs. Every colouring in it is valid.")
