"""Bring a store up to date without running anything.

It sends the runs that wait for an MLflow server, marks the runs of killed processes as KILLED, and
mends the paths of a store that was moved. Every tracked command and `kcolor ui` do the same first.

  kcolor sync tracking.uri=http://HOST:5000
"""

from .arguments import StoreParser


def main(arguments: list[str]) -> int:
    _, job = StoreParser("sync", __doc__).parse_store(arguments)

    from kcolor.model.checks import InputError

    from ..store.folder import Store
    from ..tracking.uploader import tracked

    Store(job.tracking.dir).require()
    with tracked(job.tracking) as uploader:
        if waiting := uploader.drain():
            raise InputError(f"MLflow did not take {waiting} runs; they stay in {uploader.store.pending}")
    print(f"{job.tracking.dir} is up to date.")
    return 0
