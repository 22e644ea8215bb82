"""The best colouring known for each n: a certificate on disk, the pencil construction, or a step up from either.

The certificates are those in the package and those in the folder that KCOLOR_RECORDS names. Those of another index
lie in a subfolder of its name.
"""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from kcolor.bounds.constructions import Pencils, best_pencils, bouchet_coloring, pencil_coloring
from kcolor.bounds.projective import plane_coloring
from kcolor.model.checks import MAX_PLANES_N, MAX_SEARCH_N, InputError, check_int
from kcolor.model.coloring import Coloring
from kcolor.model.indices import ACHROMATIC, CONNECTED, PSEUDOACHROMATIC
from kcolor.model.problem import DEFAULT, Problem
from kcolor.model.resize import resize
from kcolor.model.verify import verify
from kcolor.records.certificate_files import Claim, claims, file_name, read, write
from kcolor.records.replay import with_command

RECORD_ORDERS = range(2, MAX_PLANES_N + 1)  # the n for which certificates are kept
SHIPPED = Path(__file__).with_name("certificates")
FOLDER_VARIABLE = "KCOLOR_RECORDS"


class Record(NamedTuple):
    """A verified colouring, and where it comes from."""

    coloring: Coloring
    source: str


def record_orders(problem: Problem) -> range:
    """The n for which certificates are kept."""
    if problem.host:
        raise InputError(f"records are kept for complete graphs only, not for {problem.graph_name(problem.host.n)}")
    return range(2, min(problem.rules.largest_n, RECORD_ORDERS[-1]) + 1)


def record(n: int, problem: Problem = DEFAULT) -> Record:
    """The colouring of K_n with the most colours known to us: for n up to 1000, or 64 for another index."""
    record_orders(problem)  # refuses a host
    check_int("n", n, 2, problem.rules.largest_n)
    n = int(n)
    origins = _origins(n, problem)
    if n <= MAX_SEARCH_N and not any(origin.n == n for origin in origins):
        raise InputError(f"{_within(SHIPPED, problem) / file_name(n)} is missing; install kcolor again")
    return _best_of(origins, n, problem)


def plane_record(q: int, problem: Problem) -> Coloring:
    """The colouring that the plane PG(2,q) gives the complete graph on its points, verified."""
    by_matchings = problem.rules.choose("a plane", {CONNECTED: False, PSEUDOACHROMATIC: True, ACHROMATIC: True})
    coloring = bouchet_coloring(q, problem) if by_matchings else plane_coloring(q)
    if not verify(coloring):
        raise RuntimeError(f"the colouring from PG(2,{q}) is invalid")
    return coloring


def adopt(coloring: Coloring) -> Path | None:
    """Keep a valid colouring if it beats the record, and return its file if it did.

    Raises `InputError` if it is invalid, if no records are kept for its graph, or if the folder cannot be written.
    """
    check_int("n", coloring.n, 2, record_orders(coloring.problem)[-1])
    if not verify(coloring):
        raise InputError("only a valid colouring can be a record; `kcolor verify` names its faults")
    if not _beats_record(coloring):
        return None
    folder = writable_folder(coloring.problem)
    with _locked(folder):
        if not _beats_record(coloring):  # another process was faster
            return None
        return write(with_command(coloring), folder, packed=folder == SHIPPED and coloring.n > MAX_SEARCH_N)


def writable_folder(problem: Problem = DEFAULT) -> Path:
    """Where new records go. Raises `InputError` if they cannot."""
    folder = _within(_folder(), problem)
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if not (os.path.isdir(folder) and os.access(folder, os.W_OK | os.X_OK)):  # noqa: PTH112 (Path.is_dir can raise)
        raise InputError(f"cannot keep records in {folder}; set {FOLDER_VARIABLE} to a folder that you can write")
    return folder


def _folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or SHIPPED).expanduser()


def _within(folder: Path, problem: Problem) -> Path:
    return folder if problem.is_default else folder / problem.index


def _beats_record(coloring: Coloring) -> bool:
    origins = _origins(coloring.n, coloring.problem)
    return not origins or coloring.k > _best_of(origins, coloring.n, coloring.problem).coloring.k


def _origins(n: int, problem: Problem) -> list[Claim | Pencils]:
    """All that can give a colouring of K_n. Up to n = 64 no pencil construction beats the shipped certificate."""
    sources = [problem, *map(Problem, problem.rules.inherits_from)]
    folders = dict.fromkeys((SHIPPED, _folder()))
    stored = [claim for each in sources for folder in folders for claim in claims(_within(folder, each), n, each)]
    return [*stored, best_pencils(n)] if n > MAX_SEARCH_N else [*stored]


def _best_of(origins: list[Claim | Pencils], n: int, problem: Problem) -> Record:
    """The origin that is sure to give the most colours, grown to n vertices. Of equals, the one of the largest n."""
    gained_by_a_vertex = int(problem.rules.grows_by_stars)
    best = max(origins, key=lambda origin: (origin.k + gained_by_a_vertex * (n - origin.n), origin.n))
    if isinstance(best, Claim):
        coloring, source = read(best.path, best.n, best.problem).for_index(problem.index), "certificate"
        if best.n == n:
            return Record(coloring, source)
    else:
        coloring, source = pencil_coloring(best), "pencils"
    if best.n < n:
        coloring, source = _grown(coloring, n), f"step from n={best.n}"
    if not verify(coloring):
        raise RuntimeError(f"the colouring built for n={n} is invalid ({source})")
    return Record(coloring, source)


def _grown(coloring: Coloring, n: int) -> Coloring:
    base = f"the record for n={coloring.n}"
    if coloring.problem.rules.grows_by_stars:
        how = f"{coloring.provenance.get('construction', base)}, and a star at each vertex from {coloring.n} on"
    else:
        how = f"{base}, with new edges coloured greedily"
    return replace(resize(coloring, n), provenance={"construction": how})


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
