"""An experiment's folder in the store. The user may keep files of their own there too."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from kcolor.io.atomic import write_atomically

from ..config.experiment import safe_name, stored_name
from .folder import Store

Files = Mapping[str, str | bytes]  # the content of each, by its relative path

_OUR_FILES = re.compile(
    r"(part-n\d+/)?("
    r"best_coloring\.json|tuned\.yaml|comparison\.json|table\.tex|(trials|effects|surface|runs|summary|tests)\.csv"
    r"|(surface-[^/]*|k|anytime|ecdf|scaling)\.(png|pdf)"
    r"|ioh/[^/]+/(data_f\d+_\w+/)?IOHprofiler_f\d+_\w+\.(json|dat))"
)


def folder_of(store: Store, name: str, n: int, is_comparison: bool) -> Path:
    """A study has one for each n, and a comparison one for all."""
    if is_comparison:
        return store.comparisons / safe_name(name)
    return store.studies / stored_name(safe_name(name), n)


def our_files(folder: Path) -> list[Path]:
    """The files in it that kcolor writes."""
    files = [path for path in folder.rglob("*") if path.is_file()]
    return [path for path in files if _OUR_FILES.fullmatch(path.relative_to(folder).as_posix())]


def write_files(folder: Path, files: Files) -> None:
    for name, content in files.items():
        write_atomically(folder / name, content)


def replace_files(folder: Path, files: Files) -> None:
    """Write these, and remove our other files, which describe fewer runs. Folders that this empties go too."""
    write_files(folder, files)
    for path in our_files(folder):
        if path.relative_to(folder).as_posix() not in files:
            path.unlink(missing_ok=True)
            _remove_if_empty(path.parent, folder)


def _remove_if_empty(inner: Path, top: Path) -> None:
    with suppress(OSError):  # it holds something else
        for folder in (inner, *inner.parents):
            if folder.is_relative_to(top):
                folder.rmdir()
