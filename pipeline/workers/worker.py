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

from kcolor.model.checks import InputError

from ..config.options import StudyOptions, Tracking
from .signals import STOP_SIGNALS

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
    from ..store.optuna_db import Database, database_errors
    from ..tracking.uploader import Uploader
    from ..tuning.claims import claim
    from ..tuning.executor import Executor
    from ..tuning.stored_study import StoredStudy

    warnings.filterwarnings("ignore", "The reported value is ignored")  # a retried seed reports its step again
    uploader = Uploader(orders.tracking, orders.experiment_id)
    database = Database(uploader.store, orders.options.storage)
    with database_errors(orders.options.storage or uploader.store.optuna_db):
        executors = [
            Executor(StoredStudy(database, name), run, uploader, stop.is_set)
            for name, run in orders.parent_runs.items()
        ]
        while executors and not stop.is_set():
            for executor in list(executors):
                found = claim(executor.stored, orders.options, executor.parent_run)
                _report(n=executor.stored.definition.n, share=found.share, k=found.k)
                if found.done:
                    executors.remove(executor)
                elif found.work:
                    executor.do(found)
                    break
            else:
                stop.wait(_IDLE_SECONDS if executors else 0)
    if stop.is_set():
        uploader.adopt_abandoned()  # the parent runs, if the sweep itself was killed
        uploader.drain()


def _stop_at_end_of_input(stop: threading.Event) -> None:
    os.read(sys.stdin.fileno(), 1)
    stop.set()


def _report(**event: object) -> None:
    with suppress(BrokenPipeError):
        os.write(sys.stdout.fileno(), json.dumps(event).encode() + b"\n")


def collect_rarely() -> None:
    import atexit
    import gc

    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
