"""Bring a store up to date without running anything.

It sends the runs that wait for MLflow, tries again those that MLflow refused, marks the runs of killed
processes as KILLED, and mends the paths of a store that was moved. Its exit status is 2 if any run is left.

  kcolor sync tracking.uri=http://HOST:5000
"""

from kcolor.model.checks import InputError

from .arguments import StoreParser


def main(arguments: list[str]) -> int:
    _, job = StoreParser("sync", __doc__).parse_store(arguments)

    from ..store.folder import Store
    from .terminal import tracked

    Store(job.tracking.dir).require()
    with tracked(job.tracking) as session:
        if left := session.uploader.sync():
            raise InputError(f"{job.tracking.dir} is not up to date. It holds " + ". It holds ".join(left))
    print(f"{job.tracking.dir} is up to date.")
    return 0
