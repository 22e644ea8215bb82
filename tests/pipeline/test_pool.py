"""A function mapped over values by worker processes."""

import os
import subprocess
import sys

import psutil
import pytest

from kcolor import InputError
from kcolor.pipeline.run.pool import map_in_order
from tests.pipeline.harness import all_gone, wait_for


def test_the_answers_keep_their_order_though_the_first_is_the_slowest():
    ends = [5_000_000, *range(50)]
    assert list(map_in_order(sum, map(range, ends), 2)) == [end * (end - 1) // 2 for end in ends]


def test_a_worker_that_dies_is_an_error_and_not_a_wait():
    with pytest.raises(InputError, match="a worker ended with status 3"):
        list(map_in_order(os._exit, [3, 3], 1))


@pytest.mark.slow
def test_the_workers_end_when_their_parent_is_killed():
    program = """
import itertools, time
from kcolor.pipeline.run.pool import map_in_order
for _ in map_in_order(time.sleep, itertools.repeat(0.1), 2):
    print(flush=True)"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        workers = psutil.Process(parent.pid).children()
        parent.kill()
    assert len(workers) == 2 and wait_for(lambda: all_gone(workers), 30)
