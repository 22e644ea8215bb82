"""the share of all processes' CPU time that is search, and the room that a run takes, in `sweep n=11..12`."""

import os
import resource
from unittest.mock import patch

from kcolor import pipeline
from tests.benchmarks.measure import heading, row, scratch, timed, warm_up

# Each Python process runs this as it starts. A run's own seconds are wall time, and would count waits for a core.
STOPWATCH = """
import os, time
from kcolor.search.running import RunningSearch

advance, log = RunningSearch.advance, os.open({log!r}, os.O_WRONLY | os.O_APPEND | os.O_CREAT)

def timed_advance(search, until):
    began = time.thread_time()
    advance(search, until)
    os.write(log, b"%f " % (time.thread_time() - began))

RunningSearch.advance = timed_advance
"""


def children_cpu():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def size_of(store):
    return sum(path.stat().st_size for path in store.rglob("*") if path.is_file())


def main(*keys):
    with scratch() as folder, scratch() as hook:
        warm_up(folder)
        store, log = folder / "mlruns", hook / "seconds"
        (hook / "sitecustomize.py").write_text(STOPWATCH.format(log=str(log)))
        cpu, size = children_cpu(), size_of(store)
        with patch.dict(os.environ, PYTHONPATH=str(hook)):
            timed("sweep", "n=11..12", *keys, cwd=folder)
        cpu, size = children_cpu() - cpu, size_of(store) - size
        search = sum(map(float, log.read_text().split()))
        runs = pipeline.open_store(store).studies().runs.sum()
    heading("runs", "CPU seconds in all", "of these in search", "share", "kB a run")
    row(runs, f"{cpu:.1f}", f"{search:.1f}", f"{search / cpu:.1%}", f"{size / runs / 1000:.1f}")
