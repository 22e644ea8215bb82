"""Bring a store up to date without running anything.

It sends the runs that wait for an MLflow server, marks the runs of killed processes as KILLED, and
mends the paths of a store that was moved. Every tracked command and `kcolor ui` do the same first.

  kcolor sync tracking.uri=http://HOST:5000
"""

from pipeline.arguments import StoreParser


def main(arguments: list[str]) -> int:
    _, job = StoreParser("sync", __doc__).parse_store(arguments)

    from kcolor.checks import InputError
    from pipeline.tracking.courier import tracked
    from pipeline.tracking.store import Store

    Store(job.tracking.dir).require()
    with tracked(job.tracking) as courier:
        if waiting := courier.drain():
            raise InputError(f"MLflow did not take {waiting} runs; they stay in {courier.store.pending}")
    print(f"{job.tracking.dir} is up to date.")
    return 0
