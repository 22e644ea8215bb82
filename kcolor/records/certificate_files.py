"""The files of one folder of records: nNN.json, or nNN.json.gz for the large ones that the package ships."""

import gzip
import json
import os
import re
import zlib
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from kcolor.io import load, save, to_json
from kcolor.io.atomic import write_atomically
from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring
from kcolor.model.problem import DEFAULT, Problem
from kcolor.model.verify import verify

_NAME = re.compile(r"n([0-9]{2}|[1-9][0-9]{2})\.json(\.gz)?")
_HEAD = re.compile(rb'\{"format": [12], "n": (?P<n>[0-9]+), "k": (?P<k>[0-9]+),')
_DAMAGE = OSError, EOFError, zlib.error, ValueError, KeyError, TypeError


Version = tuple[int, int, int]


class Claim(NamedTuple):
    """A file, the n in its name and the k that it states. Only `read` verifies it."""

    path: str
    n: int
    k: int
    problem: Problem = DEFAULT


def file_name(n: int) -> str:
    return f"n{n:02}.json"


def claims(folder: Path, most: int, problem: Problem = DEFAULT) -> list[Claim]:
    """What the folder's records up to n = `most` state. It reads only the start of each file, and only once."""
    try:
        with os.scandir(folder) as entries:
            named = [(entry, int(name[1])) for entry in entries if (name := _NAME.fullmatch(entry.name))]
    except OSError:  # a folder that is not there holds no records
        return []
    found = []
    for entry, n in named:
        if 2 <= n <= most and entry.is_file():
            try:
                found.append(_claim(entry.path, n, problem, _version(entry.stat())))
            except InputError:
                if n == most:  # an unreadable file for a smaller n is named when that n is asked for
                    raise
    return found


def read(path: str, n: int, problem: Problem = DEFAULT) -> Coloring:
    """The file's colouring, verified."""
    return _read(path, n, problem, _version(Path(path).stat()))


@lru_cache(maxsize=2)  # a table asks for each record twice in a row
def _read(path: str, n: int, problem: Problem, _version: Version) -> Coloring:
    coloring = _unpack(path, n) if path.endswith(".gz") else load(path)
    if (coloring.n, coloring.problem) != (n, problem) or not verify(coloring):
        raise _damaged(path, n)
    return coloring


def write(coloring: Coloring, folder: Path, *, packed: bool) -> Path:
    path = folder / file_name(coloring.n)
    if packed:
        path = path.with_suffix(".json.gz")
        write_atomically(path, gzip.compress(to_json(coloring).encode(), mtime=0))
    else:
        save(coloring, path)
    return path


@lru_cache(maxsize=1024)
def _claim(path: str, n: int, problem: Problem, _version: Version) -> Claim:
    try:
        with (gzip.open if path.endswith(".gz") else open)(path, "rb") as file:
            head = _HEAD.match(file.read(64))
    except _DAMAGE:
        head = None
    if head and int(head["n"]) == n:
        return Claim(path, n, int(head["k"]), problem)
    return Claim(path, n, read(path, n, problem).k, problem)


def _version(stat: os.stat_result) -> Version:
    return stat.st_ino, stat.st_mtime_ns, stat.st_size


def _unpack(path: str, n: int) -> Coloring:
    try:
        with gzip.open(path) as file:
            document = json.loads(file.read(2**20))
        coloring = Coloring(document["n"], document["colors"], provenance=document.get("provenance", {}))
        if coloring.k == document["k"]:
            return coloring
    except _DAMAGE:
        pass
    raise _damaged(path, n)


def _damaged(path: str, n: int) -> InputError:
    return InputError(f"{path} is not a valid colouring of K_{n}; remove it or restore it")
