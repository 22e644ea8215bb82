"""The group `budget`, whose target may differ from n to n."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from kcolor.bounds.literature import figures_of_others
from kcolor.model.checks import InputError, check_int
from kcolor.model.problem import Problem
from kcolor.search.values import Budget

from .values import build, check_keys, whole

PAPER, RECORD = "paper", "record"

Target = int | str | Mapping[int, int] | None  # a k, `paper`, `record`, or a k for each n


@dataclass(frozen=True)
class AskedBudget:
    """The seconds and steps, and the target as the user wrote it."""

    limits: Budget
    target: Target = None

    @property
    def target_can_move(self) -> bool:
        """Whether a later command may find another k behind the same word."""
        return self.target in (PAPER, RECORD)

    def at(self, n: int, problem: Problem) -> Budget:
        return replace(self.limits, target=self._target_at(n, problem))

    def as_written(self) -> dict[str, object]:
        return {"seconds": self.limits.seconds, "steps": self.limits.steps, "target": self.target}

    def _target_at(self, n: int, problem: Problem) -> int | None:
        if self.target == RECORD:
            from kcolor.api.known import best_record

            return best_record(n, problem).coloring.k
        if self.target == PAPER:
            if not (k := papers_k(n, problem)):
                raise InputError(f"budget.target=paper needs an n of the paper's Table 2, which has no value for n={n}")
            return k
        if isinstance(self.target, Mapping):
            if n not in self.target:
                raise InputError(f"budget.target lists no k for n={n}")
            return self.target[n]
        assert not isinstance(self.target, str)
        return self.target


def read_budget(values: object) -> AskedBudget:
    group = check_keys("budget", values, ["seconds", "steps", "target"])
    target = group.pop("target", None)
    return AskedBudget(build(Budget, "budget", group), _read_target(target))


def papers_k(n: int, problem: Problem) -> int:
    """What the paper's GA reached, or 0."""
    return figures_of_others(problem).paper_ga.get(n, 0)


def budget_name(budget: Budget) -> str:
    """A budget's limits in a few characters, such as 1M-steps or 10s."""
    parts = []
    if budget.seconds:
        parts.append(f"{budget.seconds:g}s")
    if budget.steps:
        millions = re.sub("000000$", "M", str(budget.steps))
        parts.append(re.sub("000$", "k", millions) + "-steps")
    return "-".join(parts)


def budget_words(budget: Budget) -> str:
    """For a sentence: `1M steps`, or `10s or until k = 20`."""
    limits = budget_name(budget).replace("-steps", " steps").replace("s-", "s or ")
    return f"{limits} or until k = {budget.target}" if budget.target else limits


def _read_target(value: object) -> Target:
    if value is None or value in (PAPER, RECORD):
        return value
    if isinstance(value, Mapping):
        targets = {whole(n): whole(k) for n, k in value.items()}
        for n, k in targets.items():
            check_int("each n of budget.target", n, 2)
            check_int(f"budget.target for n={n}", k, 1)
        return targets
    if isinstance(k := whole(value), str):
        raise InputError(f"budget.target must be a whole number, paper, record or '{{12:20,16:30}}', got {value!r}")
    check_int("budget.target", k, 1)
    return int(k)
