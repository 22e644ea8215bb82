"""List the studies and comparisons of a store, or work on one of them.

kcolor studies [--csv]                   a row for each study and n
kcolor studies show NAME                 its results and its tuned settings
kcolor studies extend NAME --trials 60   carry it on to so many trials; a comparison to so many --seeds
kcolor studies rm NAME [--yes]           remove it from Optuna, MLflow and the store's files
kcolor studies export NAME --out FILE    one file with its trials, runs, curves and artifacts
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

_FLAGS = {
    "csv": "list",
    "trials": "extend",
    "seeds": "extend",
    "workers": "extend",
    "trust": "extend",
    "yes": "rm",
    "out": "export",
}


def main(arguments: list[str]) -> int:
    actions = {"list": _list, "show": _show, "extend": _extend, "rm": _remove, "export": _export, "import": _import}
    parser = StoreParser("studies", __doc__)
    parser.add_argument("action", nargs="?", choices=actions, default="list", metavar="ACTION", help="as above")
    parser.add_argument("name", nargs="?", metavar="NAME", help="a study or a comparison; for import, a file")
    parser.add_argument("--csv", action="store_true", default=None, help="print CSV")
    parser.add_argument("--trials", type=int, metavar="N", help="the total wanted for each n")
    parser.add_argument("--seeds", type=int, metavar="N", help="the total wanted in a comparison")
    parser.add_argument("--workers", type=int, metavar="N", help="processes; by default one for each core")
    parser.add_argument("--trust", action="store_true", default=None, help="run the code that an imported study names")
    parser.add_argument("--yes", action="store_true", default=None, help="do not ask")
    parser.add_argument("--out", type=Path, metavar="FILE", help="the export to write")
    options, job = parser.parse_store(arguments)
    action = options.action
    if (action == "list") != (options.name is None):
        parser.error(f"{action} needs a name" if action != "list" else "list takes no name")
    for flag, suited in _FLAGS.items():
        if getattr(options, flag) is not None and action != suited:
            parser.error(f"--{flag} has no meaning with {action}")
    actions[action](options, job)
    return 0


def _list(options: Namespace, job: "StoreJob") -> None:
    from ..output.table import Table, csv_text
    from ..studies.contents import COLUMNS, existing_database, load_contents

    rows = load_contents(existing_database(job)).rows()
    if options.csv:
        print(csv_text(rows, COLUMNS), end="")
    elif rows:
        shown = ["name", "n", "trials", "runs", "k", "verdict", "problem", "budget", "seeds"]
        if not any(row["problem"] for row in rows):
            shown.remove("problem")
        cells = [["-" if row[key] is None else str(row[key]) for key in shown] for row in rows]
        print(Table(shown, cells, ["name", "verdict", "problem", "budget"]).terminal(), end="")
    else:
        print(f"{job.tracking.dir} holds no study; `kcolor sweep` makes one.")


def _show(options: Namespace, job: "StoreJob") -> None:
    from ..studies.contents import existing_database, load_contents
    from ..tuning.words import cost, settings_table
    from .results import print_comparison, print_studies

    contents = load_contents(existing_database(job), options.name)
    for summary in contents.studies:
        print(f"n={summary.definition.n}: {cost(summary)}")
        print(settings_table(summary).terminal() if summary.winner and summary.was_tuned else "")
    if contents.studies:
        print_studies(contents.studies, job.tracking)
    if contents.comparisons:
        print_comparison(contents.comparisons, job.tracking)


def _extend(options: Namespace, job: "StoreJob") -> None:
    from ..config.options import read_workers
    from ..config.sweep_job import SweepJob
    from ..studies.extension import Extension, extension_job
    from . import compare, sweep

    for flag in "trials", "seeds":
        if getattr(options, flag) is not None:
            check_int(f"--{flag}", getattr(options, flag), 1, 1_000_000)
    workers = read_workers("--workers", options.workers)
    wanted = Extension(trials=options.trials, seeds=options.seeds, workers=workers, trust=bool(options.trust))
    extended = extension_job(job, options.name, wanted)
    if isinstance(extended, SweepJob):
        sweep.run(extended)
    else:
        compare.run(extended)


def _remove(options: Namespace, job: "StoreJob") -> None:
    from ..studies.contents import existing_database, listings_named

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

    from ..studies.removal import remove

    print(f"Removed {options.name}, with {remove(job, options.name)} runs.")


def _export(options: Namespace, job: "StoreJob") -> None:
    if options.out is None:
        raise InputError("export needs --out FILE")

    from ..studies.archive import export
    from ..studies.contents import existing_database, listings_named
    from .terminal import tracked

    listings_named(existing_database(job), options.name)
    with tracked(job.tracking) as session:
        if session.call("drain"):
            raise InputError("some runs have yet to reach MLflow; `kcolor sync` says why")
    print(f"Wrote {options.out}, with {export(job, options.name, options.out)} runs.")


def _import(options: Namespace, job: "StoreJob") -> None:
    from ..studies.importing import import_file

    name, runs = import_file(job, Path(options.name))
    print(f"Imported {name} into {job.tracking.dir}, with {runs} runs. Every colouring in it is valid.")
