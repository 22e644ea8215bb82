"""Ctrl-C, SIGTERM and a closed terminal as a flag, so that work stops between steps and not within one."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

STOP_SIGNALS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP


@contextmanager
def stop_flag(at_once: bool = False) -> Iterator[threading.Event]:
    """Yield a flag that the first signal sets. The block then ends in a KeyboardInterrupt.

    A later Ctrl-C does not wait for the block's end, and with `at_once` no signal does.
    """
    stop = threading.Event()
    first_at = 0.0

    def notice(number: int, _frame: object) -> None:
        nonlocal first_at
        if at_once:
            raise KeyboardInterrupt
        if not first_at:
            first_at = time.monotonic()
            stop.set()
        elif number == signal.SIGINT and time.monotonic() - first_at > 1:  # a key press can arrive twice
            raise KeyboardInterrupt

    # Leave nohup's choice alone, and the handlers of a cluster launcher.
    in_main_thread = threading.current_thread() is threading.main_thread()
    ours = [each for each in STOP_SIGNALS if each == signal.SIGINT or signal.getsignal(each) == signal.SIG_DFL]
    before = {each: signal.signal(each, notice) for each in ours if in_main_thread}
    try:
        yield stop
    finally:
        for each, handler in before.items():
            signal.signal(each, handler)
    if stop.is_set():
        raise KeyboardInterrupt
