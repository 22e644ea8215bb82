"""The file of `studies export`: studies and comparisons, which open in another store.

It is a zip archive. Format 3 has:
    export.json                   `format`, and the `names` of its experiments
    README.txt                    for a reader: what it holds, and how to open it
    experiments/NAME/             each experiment, under its name as a folder can have it
        experiment.json           under `studies`, the stored attributes (`notes`) and the trials of each n
        runs/N/I.json             run I of that n, as a `RunCopy`; run 0 is the parent
        runs/N/I/…                its artifacts
        files/N/…                 the experiment's folder in the store
        across/…                  that of its answers across n
        configs/…                 the config that runs it anew, with any file that this names
        code/…                    the user's code that it names, with all of theirs that this imports
"""

import json
import re
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from optuna.distributions import distribution_to_json, json_to_distribution
from optuna.trial import FrozenTrial, TrialState, create_trial

from kcolor.model.checks import InputError

from ..config.experiment import safe_name
from ..config.options import check_text
from ..store.codec import Attributes
from ..store.migrate import migrate_export
from ..store.snapshot import Snapshot
from ..tracking.run_copy import RunCopy

FORMAT = 3
MAX_BYTES, MAX_MEMBER_BYTES, MAX_MEMBERS = 2 * 2**30, 256 * 2**20, 500_000  # unpacked

_BELOW = r"(/(?!\.\.?(/|$))[^/\\\0]+)+"  # a path that does not leave its folder
_OF_EXPERIMENT = rf"experiment\.json|runs/\d+/\d+\.json|((runs/\d+|files)/\d+|across|code|configs){_BELOW}"
_MEMBER = re.compile(rf"export\.json|README\.txt|(experiments/\w[\w.-]*/)?({_OF_EXPERIMENT})")


@dataclass(frozen=True)
class Part:
    """What Optuna's database holds of an experiment at one n."""

    attributes: Attributes
    trials: Sequence[FrozenTrial]

    def snapshot(self) -> Snapshot:
        return Snapshot(self.attributes, {number: each.user_attrs for number, each in enumerate(self.trials)})


@dataclass(frozen=True)
class Packed:
    """One experiment of an export, and the folder that has its members."""

    name: str
    parts: Sequence[Part]
    folder: Path

    @property
    def code(self) -> Path:
        return self.folder / "code"

    @property
    def across(self) -> Path:
        return self.folder / "across"

    def files(self, n: int) -> Path:
        return self.folder / f"files/{n}"

    def artifacts(self, n: int, index: int) -> Path:
        return self.folder / f"runs/{n}/{index}"

    def runs(self, n: int) -> Iterator[tuple[RunCopy, Path]]:
        """Each with the folder of its artifacts. The parent is first, and must be there."""
        count = len(list(self.folder.glob(f"runs/{n}/*.json")))
        for index in range(max(1, count)):
            artifacts = self.artifacts(n, index)
            yield RunCopy(**json.loads(artifacts.with_suffix(".json").read_bytes())), artifacts

    def add_run(self, n: int, index: int, run: RunCopy) -> None:
        """Once its artifacts are there."""
        self.artifacts(n, index).with_suffix(".json").write_text(json.dumps(vars(run)))


def folder_for(name: str, top: Path) -> Path:
    return top / "experiments" / safe_name(name)


def write_archive(experiments: Sequence[Packed], readme: str, top: Path, path: Path) -> None:
    """Pack `top`, which has the folders of the experiments. The file gets its name only once it is whole."""
    (top / "export.json").write_text(json.dumps({"format": FORMAT, "names": [each.name for each in experiments]}))
    (top / "README.txt").write_text(readme, encoding="utf-8")
    for each in experiments:
        studies = [{"notes": part.attributes, "trials": list(map(_plain_trial, part.trials))} for part in each.parts]
        (each.folder / "experiment.json").write_text(json.dumps({"studies": studies}))
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".kcolor-export-", dir=path.parent) as beside:
        draft = Path(beside, "draft.zip")
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for file in sorted(top.rglob("*")):
                if file.is_file():
                    archive.write(file, file.relative_to(top))
            _check_members(archive.infolist())
        check_is_free(path)
        draft.rename(path)


def check_is_free(path: Path) -> None:
    if path.exists():
        raise InputError(f"{path} exists; give --out another name")


@contextmanager
def unpacked(path: Path) -> Iterator[list[Packed]]:
    """Its experiments, with their members in a temporary folder. Their content has yet to be checked."""
    with tempfile.TemporaryDirectory() as top:
        try:
            with zipfile.ZipFile(path) as archive:
                _check_members(archive.infolist())
                archive.extractall(top)  # it writes no more than the sizes that were just checked
            document = json.loads(Path(top, "export.json").read_bytes())
            is_newer = document["format"] > FORMAT
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, KeyError, TypeError, RuntimeError) as error:
            raise InputError(f"{path} is not a whole export of `kcolor studies export`") from error
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from error
        if is_newer:
            raise InputError(f"{path} was exported by a newer kcolor; upgrade kcolor to open it")
        with reading(path):
            migrate_export(Path(top), FORMAT)
            experiments = _experiments_in(Path(top))
        yield experiments


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Whatever is wrong with the content of this export, as one message."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}; nothing was imported") from error
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, RecursionError, OSError) as error:
        cause = f"{type(error).__name__}: {str(error)[:100]}"
        raise InputError(f"{path} is damaged ({cause}); nothing was imported") from error


def _experiments_in(top: Path) -> list[Packed]:
    names = json.loads((top / "export.json").read_bytes())["names"]
    for name in names:
        check_text("the study's name", name, 200)
    if not names or len(set(map(safe_name, names))) < len(names):
        raise InputError("it must hold each of its studies once")
    return [_packed(name, folder_for(name, top)) for name in names]


def _packed(name: str, folder: Path) -> Packed:
    studies = json.loads((folder / "experiment.json").read_bytes())["studies"]
    return Packed(name, [Part(each["notes"], list(map(_frozen_trial, each["trials"]))) for each in studies], folder)


def _frozen_trial(plain: dict[str, Any]) -> FrozenTrial:
    state = TrialState[plain["state"]]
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
        times = (datetime.fromisoformat(each) if each else datetime.now() for each in plain["times"])
        trial.datetime_start, trial.datetime_complete = times
    return trial


def _plain_trial(trial: FrozenTrial) -> dict[str, Any]:
    return {
        "value": trial.value,
        "params": trial.params,
        "user_attrs": trial.user_attrs,
        "system_attrs": trial.system_attrs,
        "intermediate_values": trial.intermediate_values,
        "state": trial.state.name,
        "distributions": {key: distribution_to_json(each) for key, each in trial.distributions.items()},
        "times": [each and each.isoformat() for each in (trial.datetime_start, trial.datetime_complete)],
    }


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
