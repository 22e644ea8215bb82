"""A study or comparison as one file, which opens in another store.

The file is a zip archive:
    export.json         `format` (1), `name`, and under `studies` the notes and trials of each n
    runs/N/I.json       run I of that n, as `Records.as_plain` gives it; run 0 is the parent
    runs/N/I/…          its artifacts
    files/N/…           the study's folder in the store
"""

import json
import re
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from optuna.distributions import distribution_to_json, json_to_distribution
from optuna.trial import FrozenTrial, TrialState, create_trial

from kcolor.model.checks import InputError

from ..config.jobs import StoreJob
from ..experiments.folders import folder_of, our_files
from ..store.experiments import StoredExperiment
from ..tracking.records import Records
from .contents import existing_database, listings_named

FORMAT = 1
MAX_BYTES, MAX_MEMBER_BYTES, MAX_MEMBERS = 2 * 2**30, 256 * 2**20, 500_000  # unpacked

_MEMBER = re.compile(r"export\.json|runs/\d+/\d+\.json|(runs/\d+|files)/\d+(/(?!\.\.?(/|$))[^/\\\0]+)+")


def export(job: StoreJob, name: str, path: Path) -> int:
    """Write the file, which must be new. Returns the number of runs in it."""
    database = existing_database(job)
    listings, records, count = listings_named(database, name), Records(job.tracking), 0
    if any(each.half_done for each in listings):
        raise InputError(f"the removal of {name!r} has begun, so it is not whole")
    with _new_archive(path) as (archive, scratch), database.errors():
        studies = []
        for listing in listings:
            n, study, parents = listing.n, listing.stored_name, records.parents(listing.key)
            if not parents:
                raise InputError(f"MLflow has no run for {study}; give the tracking.uri that it was run with")
            for index, run in enumerate([parents[0], *(child for each in parents for child in records.children(each))]):
                archive.writestr(f"runs/{n}/{index}.json", json.dumps(records.as_plain(run)))
                records.download(run, folder := scratch / f"runs/{n}/{index}")
                for file in [each for each in folder.rglob("*") if each.is_file()]:
                    archive.write(file, file.relative_to(scratch))
                    file.unlink()
                count += 1
            for file in our_files(folder := folder_of(database.store, name, n, listing.is_comparison)):
                archive.write(file, f"files/{n}/{file.relative_to(folder)}")
            stored = StoredExperiment(database, study)
            trials = [_plain_trial(trial.frozen) for trial in stored.trials()]
            studies.append({"notes": stored.attributes(), "trials": trials})
        archive.writestr("export.json", json.dumps({"format": FORMAT, "name": name, "studies": studies}))
    return count


@contextmanager
def unpacked(path: Path) -> Iterator[tuple[dict[str, Any], Path]]:
    """The content of export.json, and a temporary folder with the archive's members."""
    with tempfile.TemporaryDirectory() as name:
        try:
            with zipfile.ZipFile(path) as archive:
                _check_members(archive.infolist())
                archive.extractall(name)  # it writes no more than the sizes that were just checked
            document = json.loads(Path(name, "export.json").read_bytes())
            is_newer = document["format"] > FORMAT
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, KeyError, TypeError, RuntimeError) as error:
            raise InputError(f"{path} is not a whole export of `kcolor studies export`") from error
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from error
        if is_newer:
            raise InputError(f"{path} was exported by a newer kcolor; upgrade kcolor to open it")
        yield document, Path(name)


def frozen_trial(plain: dict[str, Any]) -> FrozenTrial:
    """A trial that was running goes back to wait, with its settings and its finished seeds."""
    state = TrialState.WAITING if plain["state"] == "RUNNING" else TrialState[plain["state"]]
    trial = create_trial(
        state=state,
        value=plain["value"],
        params=plain["params"],
        distributions={key: json_to_distribution(each) for key, each in plain["distributions"].items()},
        user_attrs=plain["user_attrs"],
        system_attrs=plain["system_attrs"],
        intermediate_values={int(step): value for step, value in plain["intermediate_values"].items()},
    )
    if state.is_finished():
        trial.datetime_start, trial.datetime_complete = map(datetime.fromisoformat, plain["times"])
    return trial


def _plain_trial(trial: FrozenTrial) -> dict[str, Any]:
    plain = {
        key: getattr(trial, key) for key in ("value", "params", "user_attrs", "system_attrs", "intermediate_values")
    }
    distributions = {key: distribution_to_json(each) for key, each in trial.distributions.items()}
    times = [each and each.isoformat() for each in (trial.datetime_start, trial.datetime_complete)]
    return plain | {"state": trial.state.name, "distributions": distributions, "times": times}


def _check_members(members: list[zipfile.ZipInfo]) -> None:
    sizes = [member.file_size for member in members]
    if len(members) > MAX_MEMBERS or sum(sizes) > MAX_BYTES or max(sizes, default=0) > MAX_MEMBER_BYTES:
        limits = f"{MAX_BYTES >> 30} GB in all, {MAX_MEMBER_BYTES >> 20} MB a file and {MAX_MEMBERS:,} files"
        raise InputError(f"unpacked, it is past the limits of {limits}")
    for member in members:
        if stat.S_ISLNK(member.external_attr >> 16) or not _MEMBER.fullmatch(member.filename):
            raise InputError(f"it holds {member.filename[:100]!r}, which is not a path within a study")
    if "export.json" not in {member.filename for member in members}:
        raise InputError("it has no export.json, so `kcolor studies export` did not write it")


@contextmanager
def _new_archive(path: Path) -> Iterator[tuple[zipfile.ZipFile, Path]]:
    """It gets its name only once it is whole."""
    if path.exists():
        raise InputError(f"{path} exists; give --out another name")
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".kcolor-export-", dir=path.parent) as name:
        with zipfile.ZipFile(Path(name, "draft.zip"), "w", zipfile.ZIP_DEFLATED) as archive:
            yield archive, Path(name)
            _check_members(archive.infolist())
        Path(name, "draft.zip").rename(path)
