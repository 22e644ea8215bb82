"""Writing studies and comparisons to one file.

Runs that a user has deleted in MLflow are left out, with a note. An export that would lack more is not written.
"""

import json
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from kcolor import __version__
from kcolor.io.atomic import write_atomically
from kcolor.io.names import counted
from kcolor.model.checks import InputError, Note

from ..config.experiment import Study
from ..config.jobs import StoreJob
from ..config.problem import heading
from ..config.repeating import COMPARE_FILE, SWEEP_FILE, comparison_configs, study_configs
from ..run.search import as_params
from ..store.experiments import ExperimentDatabase, StoredExperiment
from ..store.files import Folder, across_folder, folder_of
from ..store.folder import Store
from ..store.outbox import now_ms
from ..store.read_only import writable
from ..store.records import FreshKey, Role, RunRecord, TrialKey
from ..store.snapshot import Listing, Snapshot
from ..study.comparison.results import read_results
from ..study.tuning.fresh_seeds import RESPONSE, TRANSFER
from ..tracking import names as tag_names
from ..tracking.client.failures import RESTORE, lack_of_room
from ..tracking.client.runs import entries_of, is_active
from ..tracking.client.stored_runs import StoredRuns, require_runs
from ..tracking.client.uploader import Uploader
from ..tracking.run_copy import RunCopy
from .claims import check_claims
from .contents import existing_database, listings_named
from .export_file import Packed, Part, check_is_free, folder_for, write_archive
from .imported_code import ImportFolder
from .packed_code import code_to_export
from .removal import sole_change

_README = """\
This is an export of kcolor {version}. With kcolor installed, in any folder:

    kcolor studies import {file}
    kcolor report --out report              its tables and figures
    kcolor studies extend NAME --trust      with --trials or --seeds: carry one on
    kcolor rerun RUN_ID --trust             repeat one run

Only --trust runs the code in experiments/NAME/code, so read that first. The tables are in experiments/NAME/files.
The command after "anew" runs an experiment from its start, in a folder with the files of its configs/ and code/.
"""


_ROLE_OF_RECORD = {"race": "trial", RESPONSE: Role.PROBE.value, TRANSFER: Role.PROBE.value}


class _RunKey(NamedTuple):
    """What a run is for, as MLflow's tags and params spell it. Only the probes on one seed share a key."""

    n: int
    role: str
    trial_or_arm: str
    seed: str


def export(job: StoreJob, names: Sequence[str] | None, path: Path) -> dict[str, int]:
    """Write those with these names, or else all, to a new file. Returns the number of runs of each, by name."""
    check_is_free(path)
    store = Store(job.tracking.dir)
    with writable(job.tracking) as tracking, tempfile.TemporaryDirectory() as top:
        database = existing_database(replace(job, tracking=tracking))
        names = _chosen(database, names)
        database.store.open()
        with sole_change(database), _writing(f"{path}, whose content is first gathered in {Path(top).parent}"):
            require_runs(tracking)
            Uploader(tracking).sync()
            exporter = _Exporter(store, database, StoredRuns(tracking))
            experiments = [exporter.pack(name, folder_for(name, Path(top))) for name in names]
        readme = "\n".join([_README.format(version=__version__, file=path.name), *map(_about, experiments)])
        with _writing(str(path)):
            write_archive(experiments, readme, Path(top), path)
        return exporter.run_counts


@contextmanager
def _writing(what: str) -> Iterator[None]:
    """Name the export in an error of writing, whichever of its parts met it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {what}: {error.strerror}") from error
    except InputError as error:
        if cause := lack_of_room(error):
            raise InputError(f"cannot write {what}: {cause}") from error
        raise


def _chosen(database: ExperimentDatabase, names: Sequence[str] | None) -> list[str]:
    """These names or else all, with the studies whose winners are arms of these comparisons."""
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
    """Copies experiments out of a store. If that is read-only, `database` and `runs` are those of its stand-in."""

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
        self._runs.homes(listings)  # refuses a place that they never went to
        self._check_is_delivered(name, listings)
        lacking = Counter(key for part in packed.parts for key in _recorded_keys(part.snapshot()))
        for listing in listings:
            source = folder_of(self._database.store, name, listing.n, listing.is_comparison)
            _copy_files(source, packed.files(listing.n))
            lacking.subtract(self._copy_runs(listing, packed))
        _copy_files(across_folder(self._database.store, name), packed.across)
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
        if count := (+lacking).total():
            message = (
                f"{name!r} is exported without {counted(count, 'run')} deleted in MLflow, or still on the way "
                "there from another job's store. Its tables are whole"
            )
            warnings.warn(message, Note, stacklevel=2)
        return packed

    def _part(self, listing: Listing) -> Part:
        stored = StoredExperiment(self._database, listing.stored_name)
        return Part(stored.read().attributes, stored.optuna_trials())

    def _check_is_delivered(self, name: str, listings: Sequence[Listing]) -> None:
        parents = [run.info.run_id for each in listings for run in self._runs.parents(each)]
        refusals = [entry.refusal() for entry in entries_of(self._store.refused, name, parents)]
        if entries_of(self._store.pending, name, parents) or any(each and each.cure != RESTORE for each in refusals):
            raise InputError(
                f"{name!r} is still running, or some of its runs have yet to reach MLflow; `kcolor sync` says why"
            )

    def _copy_runs(self, listing: Listing, packed: Packed) -> list[_RunKey]:
        """Copy the runs that are not deleted, and return the keys of the finished ones."""
        parents = list(filter(is_active, self._runs.parents(listing)))
        if not parents:
            _add_new_parent(listing, packed)
        keys = []
        runs = [*parents[-1:], *filter(is_active, self._runs.children(listing))]
        for index, run in enumerate(runs, 0 if parents else 1):
            copy, artifacts = self._runs.copy_of(run), packed.artifacts(listing.n, index)
            self._runs.download(run, artifacts)
            if copy.claimed_k and not (artifacts / "best_coloring.json").exists():
                raise InputError(
                    f"the artifacts of the run {copy.name!r} are not at {run.info.artifact_uri}; export on a machine "
                    "that has that folder, or from a server that serves its artifacts"
                )
            packed.add_run(listing.n, index, copy)
            if copy.status == "FINISHED":
                keys.append(_key_of(listing.n, copy))
        self.run_counts[packed.name] += len(runs) + (not parents)
        return keys


def _add_new_parent(listing: Listing, packed: Packed) -> None:
    """Put a parent run with the experiment's files in place of a deleted one. An import gives it its page."""
    experiment = next(each for part in packed.parts if (each := part.snapshot().experiment).n == listing.n)
    artifacts = packed.artifacts(listing.n, 0)
    artifacts.mkdir(parents=True)
    for file in packed.files(listing.n).glob("*.*"):
        (artifacts / file.name).write_bytes(file.read_bytes())
    role = "comparison" if listing.is_comparison else "study"
    parent = RunCopy(
        id="",
        name=f"{heading(listing.n, experiment.problem)} {role} {listing.name}",
        status="KILLED",
        began=now_ms(),
        ended=now_ms(),
        params=as_params(experiment.logged_values()),
        tags={tag_names.ROLE: role, tag_names.STUDY: listing.name},
        metrics=[],
    )
    packed.add_run(listing.n, 0, parent)


def _key_of(n: int, run: RunCopy) -> _RunKey:
    role = run.tags.get(tag_names.SUPERSEDED) or run.tags.get(tag_names.ROLE, "")
    trial_or_arm = run.tags.get(tag_names.TRIAL) or run.tags.get(tag_names.ARM, "")
    return _RunKey(n, _ROLE_OF_RECORD.get(role, role), trial_or_arm, run.params.get("seed", ""))


def _recorded_keys(snapshot: Snapshot) -> Iterator[_RunKey]:
    """The key of each finished run that the snapshot holds. The lead of a pool holds those of its other n too."""
    experiment = snapshot.experiment
    for key, outcome in snapshot.outcomes.items():
        if not isinstance(outcome, RunRecord):
            continue
        if isinstance(key, TrialKey):
            yield _RunKey(key.n, "trial", str(key.trial), str(outcome.seed))
        elif isinstance(key, FreshKey):
            role = Role.PROBE.value if key.variant.role is Role.PROBE else key.variant.label
            yield _RunKey(experiment.n, role, "", str(outcome.seed))
        else:
            yield _RunKey(experiment.n, "arm", list(snapshot.comparison.arms)[key.place], str(outcome.seed))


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
        lines += [f"    {key}: {json.dumps(value)}" for key, value in experiment.logged_values().items()]
        lines.append("")
    return "\n".join(lines)
