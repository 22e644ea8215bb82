"""The user's code that settings name: its files and their hashes. Finding those imports the code."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from kcolor.search.own_code import check_importable_elsewhere, source_file, source_files

from .solvers import TARGET

SAMPLER_KEY = "study.sampler"  # under which a study lists its sampler among its settings

_FUNCTION_KEYS = "mutation", "fitness", "selection", "crossover", "init", SAMPLER_KEY


@dataclass(frozen=True)
class CodeHashes:
    """SHA-256 hashes, and what was hashed.

    code: that of the file of each function or class, by its dotted name.
    helpers: that of each further file of the user's that those import, by its name in `sources`.
    sources: the content of all these files, by a relative path.
    """

    code: dict[str, str] = field(default_factory=dict)
    helpers: dict[str, str] = field(default_factory=dict)
    sources: dict[str, bytes] = field(default_factory=dict)


def code_names(settings: Mapping[str, Any]) -> list[str]:
    """The dotted names of the user's code in these settings. This imports nothing."""
    functions = [settings.get(key) for key in _FUNCTION_KEYS]
    names = [name for name in functions if isinstance(name, str) and "." in name]
    names = [name for name in names if not re.fullmatch(r"optuna\.samplers\.\w+Sampler", name)]
    return [settings[TARGET], *names] if isinstance(settings.get(TARGET), str) else names


def hashes_of(every_settings: Iterable[Mapping[str, Any]]) -> CodeHashes:
    hashes = CodeHashes()
    for name in dict.fromkeys(name for settings in every_settings for name in code_names(settings)):
        named_file = source_file(name)
        for relative, path in source_files(name).items():
            hashes.sources[relative] = path.read_bytes()
            hashed = hashlib.sha256(hashes.sources[relative]).hexdigest()
            if path == named_file:
                hashes.code[name] = hashed
            else:
                hashes.helpers[relative] = hashed
    return hashes


def check_workers_can_import(every_settings: Iterable[Mapping[str, Any]]) -> None:
    for name in (name for settings in every_settings for name in code_names(settings)):
        check_importable_elsewhere(name)
