"""The certificates on disk: those in the package, and over them those in the folder that KCOLOR_RECORDS names."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from kcolor.formats import load, save
from kcolor.model.checks import MAX_SEARCH_N, InputError, check_int
from kcolor.model.coloring import Coloring
from kcolor.model.verify import verify
from kcolor.records.replay import with_command

RECORD_ORDERS = range(2, MAX_SEARCH_N + 1)
SHIPPED = Path(__file__).with_name("certificates")
FOLDER_VARIABLE = "KCOLOR_RECORDS"


def best_known(n: int) -> Coloring:
    """The colouring of K_n with the most colours known to us, verified, for n from 2 to 64."""
    check_int("n", n, RECORD_ORDERS[0], RECORD_ORDERS[-1])
    record = _record(n)
    if record is None:
        raise InputError(f"{SHIPPED / file_name(n)} is missing; install kcolor again")
    return record


def adopt(coloring: Coloring) -> Path | None:
    """Keep a valid colouring if it beats the record, and return its file if it did.

    Raises `InputError` if it is invalid, if n is above 64, or if the folder cannot be written.
    """
    check_int("n", coloring.n, RECORD_ORDERS[0], RECORD_ORDERS[-1])
    if not verify(coloring):
        raise InputError("only a valid colouring can be a record; `kcolor verify` names its faults")
    if not _beats_record(coloring):
        return None
    path = writable_folder() / file_name(coloring.n)
    with _locked(path.parent):
        if not _beats_record(coloring):  # another process was faster
            return None
        save(with_command(coloring), path)
    return path


def file_name(n: int) -> str:
    return f"n{n:02}.json"


def writable_folder() -> Path:
    """Where new records go. Raises `InputError` if they cannot."""
    folder = _folder()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if not (os.path.isdir(folder) and os.access(folder, os.W_OK | os.X_OK)):  # noqa: PTH112 (Path.is_dir can raise)
        raise InputError(f"cannot keep records in {folder}; set {FOLDER_VARIABLE} to a folder that you can write")
    return folder


def _folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or SHIPPED).expanduser()


def _beats_record(coloring: Coloring) -> bool:
    record = _record(coloring.n)
    return record is None or coloring.k > record.k


def _record(n: int) -> Coloring | None:
    paths = dict.fromkeys(folder / file_name(n) for folder in (SHIPPED, _folder()))
    found = [_read(path, n) for path in paths if os.path.exists(path)]  # noqa: PTH110 (Path.exists can raise)
    return max(found, key=lambda coloring: coloring.k, default=None)


def _read(path: Path, n: int) -> Coloring:
    coloring = load(path)
    if coloring.n != n or not verify(coloring):
        raise InputError(f"{path} is not a valid colouring of K_{n}; remove it or restore it")
    return coloring


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The lock is on the folder itself, so it leaves no file behind and ends with its process."""
    import fcntl  # POSIX alone, and reading the records must not need it

    with ExitStack() as stack:
        try:
            descriptor = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        except OSError as error:
            raise InputError(f"cannot lock {folder}: {error.strerror}") from error
        yield
