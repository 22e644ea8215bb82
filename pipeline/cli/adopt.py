"""Adopting records from files and from folders of runs."""

import os
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from kcolor.io import load
from kcolor.io.faults import for_index
from kcolor.io.names import printable
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify
from kcolor.records.store import RECORD_ORDERS, adopt, record, record_orders

from .terminal import note
from .verify import load_as_asked


def adopt_from(paths: list[Path], options: Namespace) -> int:
    """Offer every colouring to the records, and return the exit status. One bad file does not stop the others."""
    status = 0
    for path in paths:
        try:
            is_folder = os.path.isdir(path)  # noqa: PTH112 (Path.is_dir can raise)
            valid = _adopt_folder(path, options.index) if is_folder else _adopt_file(path, options)
            status = max(status, 0 if valid else 1)
        except InputError as error:
            note(f"kcolor: {error}")
            status = 2
    return status


def announce_record(coloring: Coloring, path: Path) -> None:
    line = f"n={coloring.n} k={coloring.k} valid{for_index(coloring.problem)}, a new record: {path}\n"
    print(line, end="", flush=True)  # one write, for threads


def _adopt_file(path: Path, options: Namespace) -> bool:
    coloring = load_as_asked(path, options)
    if coloring.n not in (orders := record_orders(coloring.problem)):
        raise InputError(printable(f"{path}: records are kept up to n={orders[-1]}, not for n={coloring.n}"))
    if not _check(coloring, path):
        return False
    if kept := adopt(coloring):
        announce_record(coloring, kept)
    else:
        held = record(coloring.n, coloring.problem).coloring.k
        verdict = f"does not beat the record{for_index(coloring.problem)}, {held}"
        print(printable(f"{path}: n={coloring.n} k={coloring.k} {verdict}"))
    return True


def _adopt_folder(folder: Path, index: str | None) -> bool:
    """Only the colourings that claim to beat a record are verified, since a store holds thousands."""
    held = cache(record)
    seen, all_valid = 0, True
    best: dict[tuple[str, int], Coloring] = {}
    for path, coloring in _colorings_in(folder, index):
        seen += 1
        key = coloring.problem.index, coloring.n
        to_beat = best.get(key) or held(coloring.n, coloring.problem).coloring
        if coloring.k > to_beat.k:
            if _check(coloring, path):
                best[key] = coloring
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


def _colorings_in(folder: Path, index: str | None) -> Iterator[tuple[Path, Coloring]]:
    """Those of complete graphs. `index` stands for that of the files which name none."""
    for path in sorted(filter(Path.is_file, folder.rglob("*.json"))):
        with suppress(InputError):  # a store holds other JSON too
            coloring = load(path)
            if index and coloring.problem.is_default:
                coloring = coloring.for_index(index)
            if coloring.n in record_orders(coloring.problem):
                yield path, coloring


def _check(coloring: Coloring, path: Path) -> bool:
    valid = verify(coloring).valid
    if not valid:
        print(printable(f"{path}: n={coloring.n} k={coloring.k} invalid; `kcolor verify` names its faults"))
    return valid
