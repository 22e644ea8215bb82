"""The benchmarks: `make bench`, or `make bench ARGS='ga peer'`. Run them on idle cores."""

import argparse
import platform
from importlib import import_module

from kcolor.pipeline.config.options import read_workers

QUICK = "ga", "peer", "commands", "speed", "workers"
LONG = (
    "hosts",
    "tracking",
    "sweep",
    "busy",
    "tuners",
    "calibration",
    "ranks",
    "targets",
    "replay",
    "proofs",
    "database",
)


def main():
    parser = argparse.ArgumentParser("make bench ARGS=", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"by default {', '.join(QUICK)}; the long ones are {', '.join(LONG)}")
    names = parser.parse_args().names or QUICK
    if unknown := set(names) - {*QUICK, *LONG}:
        parser.error(f"no benchmark {', '.join(sorted(unknown))}; there are {', '.join(QUICK + LONG)}")
    print(f"{platform.machine()}, {read_workers('workers', None)} cores, Python {platform.python_version()}")
    for name in names:
        benchmark = import_module(f"tests.benchmarks.{name}")
        print(f"\n## {name}: {benchmark.__doc__}\n", flush=True)
        benchmark.main()


if __name__ == "__main__":
    main()
