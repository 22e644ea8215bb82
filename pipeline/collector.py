"""Python's cycle collector, set for a process that imports MLflow and numba."""

import atexit
import gc


def collect_rarely() -> None:
    """The imports make 200,000 objects that never die. By default, scanning them is a quarter of a short command."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # nor need they be scanned on the way out
