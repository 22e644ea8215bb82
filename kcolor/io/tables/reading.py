"""One way to read a table, and the choice among the ways that fit it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from kcolor.model.checks import InputError
from kcolor.model.coloring import Coloring

_NOUNS = {"edges": "an edge list", "genome": "a genome", "triangle": "a triangle without its diagonal"}


@dataclass(frozen=True)
class Reading:
    """A colouring that accounts for every cell of a table.

    `format` is the flag that picks it. `remarks` say which cells were taken for something other than colours.
    `skipped` counts the titles and totals. `oddities` counts its unusual features, which docs/reference/files.md lists.
    """

    coloring: Coloring
    format: str
    remarks: tuple[str, ...] = ()
    skipped: int = 0
    oddities: int = 0

    def plus(self, *remarks: str, skipped: int = 0, oddities: int = 0) -> "Reading":
        return replace(
            self, remarks=remarks + self.remarks, skipped=self.skipped + skipped, oddities=self.oddities + oddities
        )

    def __str__(self) -> str:
        remarks = f", with {' and '.join(self.remarks)}" if self.remarks else ""
        return f"{_NOUNS.get(self.format, 'a matrix')} of {self.coloring.problem.graph_name(self.coloring.n)}{remarks}"


Attempt = Reading | InputError  # a reading, or why it does not fit


def choose(readings: list[Reading], format: str | None) -> Reading:
    """The one colouring that the least odd readings give. `format` settles a doubt between them."""
    best = _least(readings, lambda reading: reading.oddities)
    if format == "matrix":  # it stands for every kind of matrix, the one without labels first
        best = _least(best, lambda reading: {"matrix": 0, "triangle": 1}.get(reading.format, 2))
    if format:
        best = _least(best, lambda reading: reading.skipped)
    different: dict[Coloring, Reading] = {}
    for reading in sorted(best, key=lambda reading: reading.skipped):
        different.setdefault(reading.coloring, reading)
    if len(different) > 1:
        raise _doubt(list(different.values()))
    [chosen] = different.values()
    rivals = [reading for reading in readings if reading.format == "labeled-matrix" and reading.coloring.n > 2]
    if rivals and chosen.format == "matrix":
        return chosen.plus("its first row as colours (for labels, give --format labeled-matrix)")
    return chosen


def _least(readings: list[Reading], measure: Callable[[Reading], int]) -> list[Reading]:
    least = min(map(measure, readings))
    return [reading for reading in readings if measure(reading) == least]


def _doubt(readings: list[Reading]) -> InputError:
    choices, offered = [], set()
    for reading in readings[:6]:
        way = "delete its titles and totals" if reading.format in offered else f"give --format {reading.format}"
        choices.append(f"for {reading}, {way}")
        offered.add(reading.format)
    count = "more than two" if len(readings) > 2 else "two"
    return InputError(f"{count} readings fit: {'; '.join(choices)}")


def remark_if(condition: object, remark: str) -> tuple[str, ...]:
    return (remark,) if condition else ()
