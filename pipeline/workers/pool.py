"""Starts the worker processes, and follows them until they have all ended."""

import json
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from kcolor.model.checks import InputError

from ..cli.terminal import note
from .signals import STOP_SIGNALS
from .worker import Orders

_PROGRAM = "from kcolor.pipeline.workers.worker import main; main()"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_MOST_REPLACEMENTS = 3  # for each worker, so that a trial that kills every worker does not go on for ever


class Pool:
    def __init__(self, orders: Orders, size: int) -> None:
        self._orders = orders
        self._events: queue.Queue[dict[str, Any]] = queue.Queue()
        self._workers: list[subprocess.Popen[bytes]] = []
        self._size = size

    def work(self, stop: threading.Event, show: Callable[[int, float, int], None]) -> None:
        """Run the workers to their end. `show` gets a study's n, its share done and its best k."""
        try:
            for _ in range(self._size):
                self._start()
            self._follow(stop, show)
        finally:
            self._dismiss()
            for worker in self._workers:
                worker.wait()

    def _start(self) -> None:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)  # until the worker has its own handlers
        try:
            command = [sys.executable, "-P", "-c", _PROGRAM]
            worker = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=_ONE_THREAD | os.environ
            )
            self._workers.append(worker)
            threading.Thread(target=self._listen, args=[worker], daemon=True).start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
        assert worker.stdin
        worker.stdin.write(pickle.dumps(self._orders))
        worker.stdin.flush()

    def _listen(self, worker: "subprocess.Popen[bytes]") -> None:
        assert worker.stdout
        for line in worker.stdout:
            with suppress(ValueError):  # a library may print, too
                self._events.put(dict(json.loads(line)))
        self._events.put({"exit": worker.wait()})

    def _follow(self, stop: threading.Event, show: Callable[[int, float, int], None]) -> None:
        alive, replacements = self._size, _MOST_REPLACEMENTS * self._size
        while alive:
            if stop.is_set():
                self._dismiss()
            try:
                event = self._events.get(timeout=0.1)
            except queue.Empty:
                continue
            if "error" in event:
                raise InputError(f"{event['error']}. Finished trials are kept, and the same command carries on")
            if "share" in event:
                show(event["n"], event["share"], event["k"])
            elif event["exit"] == 0 or stop.is_set():
                alive -= 1
            elif event["exit"] == 130:
                alive -= 1
                stop.set()
            elif event["exit"] < 0 and replacements:
                note(f"A worker was killed by signal {-event['exit']}; another takes over its work.")
                replacements -= 1
                self._start()
            else:
                raise RuntimeError(f"a worker failed with exit status {event['exit']}")

    def _dismiss(self) -> None:
        for worker in self._workers:
            assert worker.stdin
            with suppress(BrokenPipeError):
                worker.stdin.close()
