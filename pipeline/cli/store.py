"""`report`, `sync` and `upgrade`: the commands that work on a whole store."""

from argparse import Namespace
from pathlib import Path

from kcolor.io.hosts import as_host
from kcolor.io.names import counted
from kcolor.model.checks import InputError
from kcolor.model.indices import INDICES
from kcolor.model.problem import Problem

from ..run.signals import stop_flag
from ..store.folder import Store
from ..store.schemas import MLFLOW, OPTUNA
from .arguments import Parser, add_problem_flags, add_store_arguments, store_job, store_keys
from .terminal import tracked

_REPORT_HELP = """\
Write a static site, fit to publish: the best bounds known to us for each n, with a certificate and
a viewer for each, the proofs, a short checker, and a page for every study and comparison in the store.

Further pages hold the other indices, or the one that --index names, and the graph that --host names.
Where no store is named and mlruns holds none, it has the table alone.
The site needs no network and no server.

examples:
  kcolor report --out report
  kcolor report --out report --store elsewhere
  kcolor report --out paper --only NAME NAME    these experiments, and no table of records"""

_SYNC_HELP = """\
Bring a store up to date without running anything.

It sends the runs that wait for MLflow, tries again those that MLflow refused, marks the runs of killed
processes as KILLED, and mends the paths of a store that was moved. Its exit status is 2 if any run is left.

  kcolor sync tracking.uri=http://HOST:5000"""

_UPGRADE_HELP = """\
Upgrade a store's SQLite databases for the installed MLflow and Optuna, keeping a backup of each.

Stop every sweep and UI on the store first.

  kcolor upgrade tracking.dir=mlruns"""


def add_report(parser: Parser) -> None:
    parser.define(_report, _REPORT_HELP)
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder to write")
    parser.add_argument("--only", nargs="+", metavar="NAME", help="only these studies and comparisons")
    add_problem_flags(parser)
    add_store_arguments(parser)


def _report(options: Namespace) -> int:
    if options.out.is_file():
        raise InputError(f"--out must be a folder, but {options.out} is a file")
    if options.only and (options.index or options.host):
        options.parser.error("--only leaves out the tables of records, so it takes no --index or --host")
    problems = _further_problems(options)

    from ..archive.contents import Contents, existing_database, load_contents
    from ..report.site.site import write_experiments, write_report

    job = store_job("report", options)
    is_named = any(key.startswith("tracking.dir=") for key in store_keys(options))
    store, contents = job.tracking.dir, Contents([], [])
    if options.only or is_named or job.storage or Store(store).exists():
        contents = load_contents(existing_database(job), *options.only or ())
    if options.only:  # the studies that `tune=` ran are part of their comparison
        tunings = [each.study for results in contents.comparisons for each in results.tunings]
        if parts := [study.name for study in tunings if study.arm_trials]:
            contents = load_contents(existing_database(job), *options.only, *parts)
        write_experiments(options.out, contents)
    else:
        write_report(options.out, contents, problems)
    studies, comparisons = len({each.definition.name for each in contents.studies}), len(contents.comparisons)
    counts = [counted(studies, "study", "studies")] if studies else []
    counts += [counted(comparisons, "comparison")] if comparisons else []
    source = "study.storage" if job.storage else store
    print(f"Wrote {options.out / 'index.html'}, with {' and '.join(counts) or 'no studies'} from {source}")
    return 0


def _further_problems(options: Namespace) -> list[Problem]:
    indices = [options.index] if options.index else INDICES
    problems = [Problem(index) for index in indices]
    if options.host is not None:
        host = as_host(options.host)
        problems += [Problem(index, host) for index in indices]
    return [problem for problem in dict.fromkeys(problems) if not problem.is_default]


def add_sync(parser: Parser) -> None:
    parser.define(_sync, _SYNC_HELP)
    add_store_arguments(parser)


def _sync(options: Namespace) -> int:

    job = store_job("sync", options)
    Store(job.tracking.dir).require()
    with tracked(job.tracking) as session:
        if left := session.uploader.sync():
            raise InputError(f"{job.tracking.dir} is not up to date. It holds " + ". It holds ".join(left))
    print(f"{job.tracking.dir} is up to date.")
    return 0


def add_upgrade(parser: Parser) -> None:
    parser.define(_upgrade, _UPGRADE_HELP)
    add_store_arguments(parser)


def _upgrade(options: Namespace) -> int:
    from ..store.database import Database
    from ..store.migrate import migrate_store
    from ..store.upgrade import upgrade

    job = store_job("upgrade", options)
    store = Store(job.tracking.dir)
    store.require()
    uris = {MLFLOW: None if job.tracking.is_server else job.tracking.uri, OPTUNA: job.storage}
    with stop_flag(at_once=True):
        for database in (Database(schema, store, uri) for schema, uri in uris.items()):
            if database.path is None:
                database.check()  # which says how PostgreSQL is upgraded
            elif not database.is_missing():
                backup = upgrade(database)
                state = f"is upgraded; its backup is {backup.name}" if backup else "is current"
                print(f"{database.path} {state}.")
        migrate_store(store)
    return 0
