"""The user's code in an export. Each run has logged what it ran, and the experiment knows the hash of each file."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress

from kcolor.model.checks import InputError
from kcolor.search.own_code import OwnCodeError

from ..config.experiment import Experiment
from ..config.own_code import code_names, hashes_of
from .export_file import Packed
from .imported_code import files_in

Sources = dict[str, bytes]  # the content of each file, by its relative path


def code_to_export(packed: Packed, imported: Sources | None) -> Sources:
    """All of it, or an error. `imported` is what came with it, if it is from somebody's export; that is never run."""
    experiments = [part.snapshot().experiment for part in packed.parts]
    sources = dict(imported or {})
    for folder in sorted(packed.folder.glob("runs/*/*/own_code")):
        sources |= files_in(folder, "*.py")
    if imported is None and _lacking(experiments, sources):
        sources |= _as_it_is_now(experiments)
    if lacking := _lacking(experiments, sources):
        raise InputError(
            f"no run of {packed.name!r} has logged {', '.join(lacking)}, and this folder has another version or none; "
            "export it from a folder with the code that it began with"
        )
    return sources


def _as_it_is_now(experiments: Sequence[Experiment]) -> Sources:
    """Nothing, unless it can be imported and is still what the experiments began with."""
    every_settings = [settings for each in experiments for settings in each.every_settings() if code_names(settings)]
    with suppress(InputError, OwnCodeError):
        sources = hashes_of(every_settings).sources
        if not _lacking(experiments, sources):
            return sources
    return {}


def _lacking(experiments: Sequence[Experiment], sources: Sources) -> list[str]:
    held = {hashlib.sha256(content).hexdigest() for content in sources.values()}
    lacking = set()
    for experiment in experiments:
        lacking |= {f"the file of {name}" for name, hashed in experiment.code.items() if hashed not in held}
        lacking |= {path for path, hashed in experiment.helpers.items() if hashed not in held}
    return sorted(lacking)
