import pkgutil
from importlib import import_module

import pytest

from tests import benchmarks
from tests.benchmarks.__main__ import LONG, QUICK


def test_every_benchmark_is_listed():
    modules = {module.name for module in pkgutil.iter_modules(benchmarks.__path__)}
    assert modules - {"__main__", "measure", "host_graphs", "tuner_peers"} == {*QUICK, *LONG}


@pytest.mark.parametrize("name", sorted({*QUICK, *LONG} - {"peer", "hosts"}))  # only `make bench` installs minorminer
def test_every_benchmark_still_imports(name):
    assert callable(import_module(f"tests.benchmarks.{name}").main)
