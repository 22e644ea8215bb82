"""Adopting records from files and from folders of runs."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from kcolor.catalog.known import best_known
from kcolor.formats import load
from kcolor.formats.names import printable
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify
from kcolor.records.store import RECORD_ORDERS, adopt

from .terminal import note


def adopt_from(paths: list[Path], format: str | None) -> int:
    """Offer every colouring to the records, and return the exit status. One bad file does not stop the others."""
    status = 0
    for path in paths:
        try:
            is_folder = os.path.isdir(path)  # noqa: PTH112 (Path.is_dir can raise)
            valid = _adopt_folder(path) if is_folder else _adopt_file(path, format)
            status = max(status, 0 if valid else 1)
        except InputError as error:
            note(f"kcolor: {error}")
            status = 2
    return status


def announce_record(coloring: Coloring, path: Path) -> None:
    print(f"n={coloring.n} k={coloring.k} valid, a new record: {path}\n", end="", flush=True)  # one write, for threads


def _adopt_file(path: Path, format: str | None) -> bool:
    coloring = load(path, format=format)
    if coloring.n not in RECORD_ORDERS:
        raise InputError(printable(f"{path}: records are kept up to n={RECORD_ORDERS[-1]}, not for n={coloring.n}"))
    if not _check(coloring, path):
        return False
    if kept := adopt(coloring):
        announce_record(coloring, kept)
    else:
        print(printable(f"{path}: n={coloring.n} k={coloring.k} does not beat the record, {best_known(coloring.n).k}"))
    return True


def _adopt_folder(folder: Path) -> bool:
    """Only the colourings that claim to beat a record are verified, since a store holds thousands."""
    record = cache(best_known)
    seen, all_valid = 0, True
    best: dict[int, Coloring] = {}
    for path, coloring in _colorings_in(folder):
        seen += 1
        if coloring.k > (best.get(coloring.n) or record(coloring.n)).k:
            if _check(coloring, path):
                best[coloring.n] = coloring
            else:
                all_valid = False
    if not seen:
        raise InputError(printable(f"{folder}: no .json file in it holds a colouring with n ≤ {RECORD_ORDERS[-1]}"))
    adopted = 0
    for _, coloring in sorted(best.items()):
        if kept := adopt(coloring):
            announce_record(coloring, kept)
            adopted += 1
    print(printable(f"{folder}: colourings read: {seen}, new records: {adopted}"))
    return all_valid


def _colorings_in(folder: Path) -> Iterator[tuple[Path, Coloring]]:
    for path in sorted(filter(Path.is_file, folder.rglob("*.json"))):
        with suppress(InputError):  # a store holds other JSON too
            if (coloring := load(path)).n in RECORD_ORDERS:
                yield path, coloring


def _check(coloring: Coloring, path: Path) -> bool:
    valid = verify(coloring).valid
    if not valid:
        print(printable(f"{path}: n={coloring.n} k={coloring.k} invalid; `kcolor verify` names its faults"))
    return valid
