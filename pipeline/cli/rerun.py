"""Repeat a stored run with its settings, its seed and the steps it took, and say whether the colouring is the same.

The first few characters of the id that MLflow shows are enough.

  kcolor rerun 3fa85f64

Exit status: 0 if the colouring is the same, 3 if it is another."""

from kcolor.io.faults import for_index

from .arguments import StoreParser


def main(arguments: list[str]) -> int:
    parser = StoreParser("rerun", __doc__)
    parser.add_argument("run_id", metavar="RUN_ID")
    parser.add_argument("--trust", action="store_true", help="run the code that an imported run names")
    options, job = parser.parse_store(arguments)

    from ..archive.rerun import find_rerun, rerun
    from ..store.folder import Store
    from .terminal import note, tracked, with_progress

    if job.tracking.uri is None:
        Store(job.tracking.dir).require()
    found = find_rerun(job.tracking, options.run_id, options.trust)
    for name in found.changed_code:
        note(f"kcolor: note: {name} has changed since that run")
    with tracked(job.tracking) as session:
        result = with_progress(rerun, found, session)
    is_same = result.coloring == found.coloring
    verdict = "the same colouring as" if is_same else f"another colouring than the k={found.coloring.k} of"
    print(f"n={result.coloring.n} k={result.k} valid{for_index(found.search.problem)}: {verdict} run {found.run_id}")
    return 0 if is_same else 3
