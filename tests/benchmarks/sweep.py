"""the default `make sweep`, once compiled, beside the last release's."""

from tests.benchmarks.speed import side_by_side


def main():
    side_by_side([("`kcolor sweep`", "sweep", 1)])
