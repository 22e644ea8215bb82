"""Which runs a comparison needs: every arm on every seed."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..config.experiment import Comparison
from ..config.plans import ComparisonPlan
from ..experiments.runner import PlannedRun, Runner
from ..experiments.worker import Step
from ..output.figures import COLORS
from ..store.run_records import ArmKey
from ..tracking import names
from .results import Section


@dataclass(frozen=True)
class ComparisonSchedule:
    plans: Mapping[int, ComparisonPlan]

    def next_step(self, n: int, runners: Mapping[int, Runner]) -> Step:
        runner = runners[n]
        with runner.stored.locked():
            snapshot = runner.stored.read()
            section = Section.of(snapshot).as_asked(self.plans[n])
            left = (planned_run(section.comparison, key) for key in section.keys_left)
            return Step(section.status, runner.lease_first(left, snapshot))


def planned_run(comparison: Comparison, key: ArmKey) -> PlannedRun:
    label = list(comparison.arms)[key.place]
    return PlannedRun(
        key=key,
        job=comparison.search(comparison.arms[label], comparison.seed + key.index),
        label=label,
        tags={names.ROLE: "arm", names.ARM: label, names.COLOR: COLORS[key.place % len(COLORS)]},
    )
