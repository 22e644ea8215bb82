"""The values that a study may give one setting at one n."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import floor, log, log10
from typing import Any

from kcolor.search.rates import at_genes, genes_changed

Point = dict[str, Any]  # a value for each tuned setting, as a config spells it

_PARTS = 1000  # into which a range is cut at least, when its values are rounded


@dataclass(frozen=True)
class Dimension:
    """A list of choices, or a range. A range with whole ends holds whole numbers.

    genes: G, if the range or a choice was given as x/G. The ends and the step are then x, and values are spelled x/G.
    when: for other settings, the values of which each must have one, or else this setting does nothing.
    """

    low: Any = None
    high: Any = None
    log: bool = False
    choices: list[Any] | None = None
    step: Any = None
    genes: int | None = None
    when: Mapping[str, list[Any]] = field(default_factory=dict)

    def __contains__(self, value: Any) -> bool:
        if self.choices is not None:
            return any(self.is_same(value, choice) for choice in self.choices)
        number = self.number(value)
        if not isinstance(number, int | float) or not self.low <= number <= self.high:
            return False
        return self.step is None or self.rounded(number) == number

    @property
    def is_whole(self) -> bool:
        return isinstance(self.low, int)

    @property
    def values(self) -> Sequence[Any] | None:
        """All that it holds, unless there are too many to list."""
        if self.choices is not None:
            return self.choices
        step = self.step or (1 if self.is_whole or self.low == self.high else None)
        if step is None or (self.high - self.low) / step > 1_000_000:
            return None
        count = floor((self.high - self.low) / step + 1e-9) + 1
        return [self.value_of(self.low + index * step) for index in range(count)]

    def number(self, value: Any) -> Any:
        """A value in the unit of the range's ends, which is x for x/G. What is no number stays as it is."""
        if self.genes is None:
            return value
        if (x := genes_changed(value)) is not None:
            return min(x, float(self.genes))
        return shortest_multiple(value, self.genes) if isinstance(value, int | float) else value

    def value_of(self, number: float) -> Any:
        """The value nearest to a number in that unit, as a config spells it."""
        rounded = self.rounded(number)
        return rounded if self.genes is None else per_gene(rounded)

    def spelled(self, value: Any) -> Any:
        """The same value as x/G, if this dimension is given so."""
        number = self.number(value)
        is_rate = self.genes is not None and isinstance(number, float) and not isinstance(value, str)
        if not is_rate or self.choices is None:
            return per_gene(number) if is_rate else value
        return next((choice for choice in self.choices if self.is_same(value, choice)), per_gene(number))

    def for_solver(self, value: Any) -> Any:
        """A value as the solver takes it at this n."""
        return value if self.genes is None else at_genes(value, self.genes)

    def is_same(self, value: Any, other: Any) -> bool:
        return bool(self.for_solver(value) == self.for_solver(other))

    def position(self, value: Any) -> float:
        """Where a value lies on the range's own scale: 0 at its low end, 1 at its high end, and so on beyond them."""
        number = self.number(value)
        if self.low == self.high:
            return 0.5
        if self.log:
            return log(number / self.low) / log(self.high / self.low)
        return float((number - self.low) / (self.high - self.low))

    def value_at(self, position: float) -> Any:
        """The value nearest to a position, which may lie beyond the range."""
        if self.log:
            return self.value_of(self.low * (self.high / self.low) ** position)
        return self.value_of(self.low + (self.high - self.low) * position)

    def rounded(self, number: float) -> Any:
        """The nearest number on a step, or else with no more digits than the range needs. It stays within the range."""
        if self.step or self.is_whole:
            step = self.step or 1
            on_step = self.low + round((number - self.low) / step) * step
            if number <= self.high < on_step - 1e-9 * step:
                on_step -= step
            return on_step if self.is_whole else float(f"{on_step:.12g}")
        width = number * log(self.high / self.low) if self.log else self.high - self.low
        if width <= 0:
            return float(number)
        short = round(float(number), -floor(log10(width / _PARTS)))
        for end in self.low, self.high:
            if min(number, short) <= end <= max(number, short):
                return end
        return short

    def as_config(self) -> dict[str, Any]:
        """Its keys in a config."""
        keys: dict[str, Any] = {"choices": self.choices}
        if self.choices is None:
            ends = {"low": self.low, "high": self.high, "step": self.step}
            keys = {key: per_gene(end) if self.genes else end for key, end in ends.items() if end is not None}
            keys["log"] = self.log
        return keys | {"when": dict(self.when)} if self.when else keys


Space = dict[str, Dimension]


def per_gene(x: float) -> str:
    """The rate at which x genes change, as a config spells it."""
    return f"{x!r}".removesuffix(".0") + "/G"


def shortest_multiple(rate: float, genes: int) -> float:
    """The x with fewest digits for which x/G is this rate."""
    multiples = (float(f"{rate * genes:.{digits}g}") for digits in range(1, 18))
    return next((x for x in multiples if x / genes == rate), float(rate * genes))
