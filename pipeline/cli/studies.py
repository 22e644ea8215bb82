"""List the studies and comparisons of a store, or work on one of them.

kcolor studies [--csv]                   a row for each study and n
kcolor studies show NAME                 its results and its tuned settings
kcolor studies extend NAME --trials 60   carry it on to so many trials, or so many --seeds
kcolor studies rm NAME [--yes]           remove it from Optuna, MLflow and the store's files
kcolor studies export NAME... --out FILE one file with their trials, runs, artifacts and code; or --all
kcolor studies import FILE               check such a file, and add it to this store
"""

import sys
from argparse import SUPPRESS, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kcolor.io.names import counted
from kcolor.model.checks import InputError, check_int

from ..config.options import read_workers
from ..report.table import Table, csv_text
from ..run.signals import stop_flag
from ..store.folder import Store
from .arguments import STORE_KEYS, Parser, add_store_flag, store_job
from .terminal import command, store_words

if TYPE_CHECKING:
    from ..config.jobs import StoreJob
    from ..store.snapshot import Listing


def add_studies(parser: Parser) -> None:
    parser.define(_list, __doc__)
    parser.key_pattern = f"{STORE_KEYS}|workers="
    add_store_flag(parser)
    actions = parser.add_subparsers(metavar="ACTION", help="as above; list by default")

    def action(name: str, run: Callable[[Namespace], int], description: str, takes_name: bool = True) -> Parser:
        subparser = actions.add_parser(name)
        subparser.define(run, description)
        add_store_flag(subparser)
        if takes_name:
            subparser.add_argument("name", metavar="NAME", help="a study or a comparison")
        return subparser

    parser.add_argument("--csv", action="store_true", help="print the list as CSV")
    listing = action("list", _list, "List the studies and comparisons, with a row for each n.", takes_name=False)
    listing.add_argument("--csv", action="store_true", default=SUPPRESS, help="print CSV")

    action("show", _show, "Print the results and the tuned settings of a study or a comparison.")

    extend = action("extend", _extend, "Carry a study or a comparison on, with the settings that it began with.")
    extend.add_argument("--trials", type=int, metavar="N", help="the total wanted for each n of a study")
    extend.add_argument("--seeds", type=int, metavar="N", help="the total of a comparison, or a study's fresh seeds")
    extend.add_argument("--workers", metavar="N", help="processes, also as workers=N; by default one for each core")
    extend.add_argument("--trust", action="store_true", help="run the code that an imported study names")

    remove = action("rm", _remove, "Remove a study or a comparison from Optuna, MLflow and the store's files.")
    remove.add_argument("--yes", action="store_true", help="do not ask")

    export = action("export", _export, "Write experiments with their runs and code to one file.", takes_name=False)
    export.rest = "names"
    export.add_argument("names", nargs="*", metavar="NAME", help="studies and comparisons")
    export.add_argument("--all", action="store_true", help="export every study and comparison")
    export.add_argument("--out", required=True, type=Path, metavar="FILE", help="the export to write")

    importing = action("import", _import, "Check an export, and add it to this store.", takes_name=False)
    importing.add_argument("file", type=Path, metavar="FILE")


def _list(options: Namespace) -> int:
    from ..archive.contents import COLUMNS, existing_database, load_contents

    job = store_job("studies", options)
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
    return 0


def _how_to_finish(listing: "Listing", job: "StoreJob") -> str:
    """Return the commands that finish or undo an import or a removal that is half done."""
    from ..archive.imported_code import ImportFolder
    from ..store.snapshot import HalfDone

    keys = store_words(job.tracking, job.storage)
    removal = command("studies", "rm", listing.name, "--yes", *keys)
    if listing.half_done is HalfDone.REMOVAL:
        return f"The removal of {listing.name} is half done. Unless it is still under way, finish it with: {removal}"
    source = ImportFolder(Store(job.tracking.dir), listing.name).source() or "FILE"
    return (
        f"The import of {listing.name} is half done. Unless it is still under way, finish it with: "
        f"{command('studies', 'import', source, *keys)}\nOr undo it with: {removal}"
    )


def _show(options: Namespace) -> int:
    from ..archive.contents import existing_database, load_contents
    from ..report.study.words import cost, settings_table
    from .results import print_comparison, print_studies

    job = store_job("studies", options)
    contents = load_contents(existing_database(job), options.name)
    if contents.half_done:
        raise InputError(_how_to_finish(contents.half_done[0], job))
    if contents.studies:
        print_studies(contents.studies, job.tracking, job.storage)
    for summary in contents.studies:
        print(f"\nn={summary.definition.n}: {cost(summary)}")
        print(settings_table(summary).terminal() if summary.winner and summary.was_tuned else "", end="")
    for results in contents.comparisons:
        print_comparison(results, job.tracking, job.storage)
    return 0


def _extend(options: Namespace) -> int:
    from ..archive.extension import Extension, extension_job
    from ..archive.imported_code import ImportFolder
    from ..config.sweep_job import SweepJob
    from .experiments import run_compare_job, run_sweep_job

    for flag in "trials", "seeds":
        if getattr(options, flag) is not None:
            check_int(f"--{flag}", getattr(options, flag), 1, 1_000_000)
    workers = read_workers("workers", _workers_asked(options))
    job = store_job("studies", options)
    wanted = Extension(trials=options.trials, seeds=options.seeds, workers=workers, trust=options.trust)
    if options.trust:
        ImportFolder(Store(job.tracking.dir), options.name).trust()
    extended = extension_job(job, options.name, wanted)
    if isinstance(extended, SweepJob):
        run_sweep_job(extended)
    else:
        run_compare_job(extended)
    return 0


def _workers_asked(options: Namespace) -> Any:
    """Take `workers=N` out of the keys, and return the unchecked value of that or of --workers."""
    given = [key.removeprefix("workers=") for key in options.keys if key.startswith("workers=")]
    options.keys = [key for key in options.keys if not key.startswith("workers=")]
    if given and options.workers:
        raise InputError("give --workers or workers, not both")
    text = given[-1] if given else options.workers
    return None if text in (None, "null") else int(text) if text.isdecimal() else text


def _remove(options: Namespace) -> int:
    from ..archive.contents import existing_database, listings_named

    job = store_job("studies", options)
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

    print(f"Removed {options.name}, with {counted(remove(job, options.name), 'run')}.")
    return 0


def _export(options: Namespace) -> int:
    if options.all == bool(options.names):
        options.parser.error("give names or --all, not both" if options.all else "export needs a name, or --all")

    from ..archive.exporting import export

    job = store_job("studies", options)
    with stop_flag(at_once=True):  # so that SIGTERM too leaves no temporary files
        exported = export(job, None if options.all else options.names, options.out)
    print(f"Wrote {options.out}, with {counted(sum(exported.values()), 'run')}.")
    if list(exported) != options.names:
        print(f"It holds {', '.join(exported)}.")
    return 0


def _import(options: Namespace) -> int:
    from ..archive.importing import import_file
    from ..report.experiments import page_of

    job = store_job("studies", options)
    with stop_flag(at_once=True):
        imported = import_file(job, options.file, page_of)
    for name, runs in imported.items():
        print(f"Imported {name} into {job.tracking.dir}, with {counted(runs, 'run')}. Every colouring in it is valid.")
    return 0
