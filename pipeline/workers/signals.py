"""Ctrl-C, SIGTERM and a closed terminal as a flag, so that work stops between steps and not within one."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

STOP_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP


@contextmanager
def stop_flag() -> Iterator[threading.Event]:
    """The first signal sets the flag, and ends the block as a KeyboardInterrupt. A later Ctrl-C does not wait."""
    stop = threading.Event()
    first = [0.0]

    def notice(number: int, _frame: object) -> None:
        if not first[0]:
            first[0] = time.monotonic()
            stop.set()
        elif number == signal.SIGINT and time.monotonic() - first[0] > 1:  # one key press can arrive twice
            raise KeyboardInterrupt

    # Leave nohup's choice alone, and the handlers of a cluster launcher.
    ours = [each for each in STOP_SIGNALS if each == signal.SIGINT or signal.getsignal(each) == signal.SIG_DFL]
    before = {each: signal.signal(each, notice) for each in ours}
    try:
        yield stop
    finally:
        for each, handler in before.items():
            signal.signal(each, handler)
    if stop.is_set():
        raise KeyboardInterrupt
