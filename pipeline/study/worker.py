"""A worker process. It reads its orders from stdin, reports on stdout, and stops when stdin closes.

A pipe closes however its other end dies, so no worker outlives the sweep that started it.
"""

import json
import os
import pickle
import signal
import sys
import threading
import warnings
from contextlib import suppress
from dataclasses import dataclass

from kcolor.checks import InputError
from pipeline.collector import collect_rarely
from pipeline.config.options import StudyOptions, Tracking
from pipeline.signals import STOP_SIGNALS

_IDLE_SECONDS = 0.2


@dataclass(frozen=True)
class Orders:
    parent_runs: dict[str, str]  # by study name, in the order in which to work on them
    options: StudyOptions
    tracking: Tracking
    experiment_id: str


def main() -> None:
    collect_rarely()
    stop = threading.Event()
    for each in STOP_SIGNALS:
        if signal.getsignal(each) != signal.SIG_IGN:
            signal.signal(each, lambda *_: stop.set())
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    orders = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_stop_at_end_of_input, args=[stop], daemon=True).start()
    try:
        _work(orders, stop)
    except InputError as error:
        _report(error=str(error))
        sys.exit(2)
    sys.exit(130 if stop.is_set() else 0)


def _work(orders: Orders, stop: threading.Event) -> None:
    from pipeline.study.claims import claim
    from pipeline.study.database import Database, database_errors
    from pipeline.study.ledger import Ledger
    from pipeline.study.work import Desk
    from pipeline.tracking.courier import Courier

    warnings.filterwarnings("ignore", "The reported value is ignored")  # a retried seed reports its step again
    courier = Courier(orders.tracking, orders.experiment_id)
    database = Database(courier.store, orders.options.storage)
    with database_errors(orders.options.storage or courier.store.optuna_db):
        desks = [Desk(Ledger(database, name), run, courier, stop.is_set) for name, run in orders.parent_runs.items()]
        while desks and not stop.is_set():
            for desk in list(desks):
                found = claim(desk.ledger, orders.options, desk.parent_run)
                _report(n=desk.ledger.definition.n, share=found.share, k=found.k)
                if found.done:
                    desks.remove(desk)
                elif found.work:
                    desk.do(found)
                    break
            else:
                stop.wait(_IDLE_SECONDS if desks else 0)
    if stop.is_set():
        courier.adopt_abandoned()  # the parent runs, if the sweep itself was killed
        courier.drain()


def _stop_at_end_of_input(stop: threading.Event) -> None:
    os.read(sys.stdin.fileno(), 1)
    stop.set()


def _report(**event: object) -> None:
    with suppress(BrokenPipeError):
        os.write(sys.stdout.fileno(), json.dumps(event).encode() + b"\n")
