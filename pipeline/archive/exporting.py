"""Writing studies and comparisons to one file. An export that would lack anything is not written."""

import json
import tempfile
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from kcolor import __version__
from kcolor.io.atomic import write_atomically
from kcolor.io.names import counted
from kcolor.model.checks import InputError, Note

from ..config.experiment import Study
from ..config.jobs import StoreJob
from ..config.repeating import COMPARE_FILE, SWEEP_FILE, comparison_configs, study_configs
from ..store.experiments import ExperimentDatabase, StoredExperiment
from ..store.files import Folder, across_folder, folder_of
from ..store.folder import Store
from ..store.read_only import writable
from ..store.snapshot import Listing
from ..study.comparison.results import read_results
from ..tracking.client.stored_runs import StoredRuns
from ..tracking.client.uploader import Uploader
from .claims import check_claims, records_of
from .contents import existing_database, listings_named
from .export_file import Packed, Part, check_is_free, folder_for, write_archive
from .imported_code import ImportFolder
from .packed_code import code_to_export
from .removal import entries_of, sole_change

_README = """\
This is an export of kcolor {version}. With kcolor installed, in any folder:

    kcolor studies import {file}
    kcolor report --out report              its tables and figures
    kcolor studies extend NAME --trust      with --trials or --seeds: carry one on
    kcolor rerun RUN_ID --trust             repeat one run

Only --trust runs the code in experiments/NAME/code, so read that first. The tables are in experiments/NAME/files.
The command after "anew" runs an experiment from its start, in a folder with the files of its configs/ and code/.
"""


def export(job: StoreJob, names: Sequence[str] | None, path: Path) -> dict[str, int]:
    """Write those with these names, or else all, to a new file. Returns the number of runs of each, by name."""
    check_is_free(path)
    store = Store(job.tracking.dir)
    with writable(job.tracking) as tracking, tempfile.TemporaryDirectory() as top:
        database = existing_database(replace(job, tracking=tracking))
        names = _chosen(database, names)
        database.store.open()
        with sole_change(database):
            Uploader(tracking).drain()
            exporter = _Exporter(store, database, StoredRuns(tracking))
            experiments = [exporter.pack(name, folder_for(name, Path(top))) for name in names]
        readme = "\n".join([_README.format(version=__version__, file=path.name), *map(_about, experiments)])
        write_archive(experiments, readme, Path(top), path)
        return exporter.run_counts


def _chosen(database: ExperimentDatabase, names: Sequence[str] | None) -> list[str]:
    """With the studies whose winners are arms of these comparisons, as far as the store has them."""
    if names is None:
        names = [each.name for each in database.listings()]
    if not names:
        raise InputError("the store holds no study to export")
    chosen = list(names)
    for name in names:
        if any(each.is_comparison for each in listings_named(database, name)):
            with database.errors():
                for snapshot in database.snapshots(name).values():
                    studies = snapshot.comparison.winners_of.values()
                    chosen += [study for study in studies if database.listings(study)]
    return list(dict.fromkeys(chosen))


class _Exporter:
    """`store` is the user's own. If that is read-only, the database and the runs are those of its stand-in."""

    def __init__(self, store: Store, database: ExperimentDatabase, runs: StoredRuns) -> None:
        self._store = store
        self._database = database
        self._runs = runs
        self.run_counts: Counter[str] = Counter()

    def pack(self, name: str, folder: Path) -> Packed:
        """Copy all of one experiment into the folder, and check it as an import will."""
        listings = listings_named(self._database, name)
        with self._database.errors():
            self._database.snapshots(name)  # refuses one that is half done
            packed = Packed(name, [self._part(each) for each in listings], folder)
        self._check_is_delivered(name, listings)
        logged_seconds: set[float] = set()
        for listing in listings:
            logged_seconds |= self._copy_runs(listing, packed)
            _copy_files(
                folder_of(self._database.store, name, listing.n, listing.is_comparison), packed.files(listing.n)
            )
        _copy_files(across_folder(self._database.store, name), packed.across)
        _check_has_every_run(packed, logged_seconds)
        is_imported = any(each.is_imported for each in listings)
        imported_code = ImportFolder(self._store, name).code() if is_imported else None
        for path, content in code_to_export(packed, imported_code).items():
            write_atomically(packed.code / path, content, durable=False)
        for path, text in _configs(packed, self._database).items():
            write_atomically(folder / "configs" / path, text, durable=False)
        try:
            check_claims(packed)
        except InputError as error:
            raise InputError(f"{name!r} is not exported, since an import would refuse it: {error}") from error
        return packed

    def _part(self, listing: Listing) -> Part:
        stored = StoredExperiment(self._database, listing.stored_name)
        return Part(stored.read().attributes, stored.optuna_trials())

    def _check_is_delivered(self, name: str, listings: Sequence[Listing]) -> None:
        parents = [run.info.run_id for each in listings for run in self._runs.parents(each.key)]
        if entries_of(self._store, name, parents):
            raise InputError(
                f"{name!r} is still running, or some of its runs have yet to reach MLflow; `kcolor sync` says why"
            )

    def _copy_runs(self, listing: Listing, packed: Packed) -> set[float]:
        """Returns the seconds of each run that MLflow has had."""
        parents = self._runs.parents(listing.key)
        if not parents:
            raise InputError(f"MLflow has no run for {listing.stored_name}; give the tracking.uri that it was run with")
        every_child = [run for parent in parents for run in self._runs.children(parent, deleted_too=True)]
        children = [run for run in every_child if run.info.lifecycle_stage == "active"]
        for index, run in enumerate([parents[0], *children]):
            copy, artifacts = self._runs.copy_of(run), packed.artifacts(listing.n, index)
            self._runs.download(run, artifacts)
            if copy.claimed_k and not (artifacts / "best_coloring.json").exists():
                raise InputError(
                    f"the artifacts of the run {copy.name!r} are not at {run.info.artifact_uri}; export on a machine "
                    "that has that folder, or from a server that serves its artifacts"
                )
            packed.add_run(listing.n, index, copy)
            self.run_counts[packed.name] += 1
        if deleted := len(every_child) - len(children):
            message = f"{listing.stored_name} is exported without {counted(deleted, 'run')} deleted in MLflow"
            warnings.warn(message, Note, stacklevel=2)
        return {run.data.metrics["seconds"] for run in every_child if "seconds" in run.data.metrics}


def _check_has_every_run(packed: Packed, logged_seconds: set[float]) -> None:
    """A run's record has no id of MLflow's, but its seconds, to the last bit, are its own."""
    recorded = {record.seconds for part in packed.parts for _, record in records_of(part.snapshot())}
    if missing := len(recorded - logged_seconds):
        raise InputError(
            f"MLflow lacks {counted(missing, 'run')} of {packed.name!r}; if other jobs worked on it, "
            "run `kcolor sync` on their stores, and export with the tracking.uri that they all used"
        )


def _copy_files(source: Folder, target: Path) -> None:
    for name in source.our_files():
        write_atomically(target / name, (source.path / name).read_bytes(), durable=False)


def _configs(packed: Packed, database: ExperimentDatabase) -> dict[str, str]:
    held = {snapshot.experiment.n: snapshot for snapshot in (part.snapshot() for part in packed.parts)}
    if all(isinstance(each.experiment, Study) for each in held.values()):
        return study_configs([each.study for each in held.values()], {n: each.study_plan for n, each in held.items()})
    plans = {n: each.comparison_plan for n, each in held.items()}
    studies = [tuning.study for tuning in read_results(database, packed.name).tunings]
    return comparison_configs([each.comparison for each in held.values()], plans, studies)


def _about(packed: Packed) -> str:
    """Its command, the versions that began it and its settings, at each n."""
    lines = []
    for part in packed.parts:
        experiment = part.snapshot().experiment
        parent, _ = next(packed.runs(experiment.n))
        lines.append(f"{packed.name}, n = {experiment.n}")
        anew = f"sweep {SWEEP_FILE}" if isinstance(experiment, Study) else f"compare {COMPARE_FILE}"
        lines.append(f"    anew: kcolor {anew}")
        lines += [f"    {key}: {value}" for key, value in sorted(parent.origin.items())]
        lines += [f"    {key}: {json.dumps(value)}" for key, value in experiment.config_values().items()]
        lines.append("")
    return "\n".join(lines)
