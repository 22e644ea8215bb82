"""A sweep's own schedule and store, with any number of workers in one process and a clock that is made up."""

import heapq
from dataclasses import dataclass, replace
from itertools import count

from kcolor.api.solvers import run
from kcolor.pipeline.config.compose import compose
from kcolor.pipeline.config.sweep_job import read_sweep
from kcolor.pipeline.run.search import record_of
from kcolor.pipeline.store.experiments import ExperimentDatabase, StoredExperiment
from kcolor.pipeline.store.folder import Store
from kcolor.pipeline.study.runner import Runner
from kcolor.pipeline.study.tuning.summary import summarize_all
from kcolor.pipeline.study.tuning.sweep import StudyDesign
from kcolor.search.loop import Observer


class Lessee(Runner):
    """Hands back the run that it has leased, and tells MLflow nothing."""

    def __init__(self, experiment, stored, leased):
        self.experiment, self.stored, self.leased = experiment, stored, leased

    def lease(self, planned, holder, snapshot):
        if (holder, planned.key) not in self.leased:
            self.leased.add((holder, planned.key))
            return holder, planned
        return None

    def update_children(self, update):
        pass


@dataclass(frozen=True)
class Simulation:
    summaries: list
    busy_share: float


def simulate(folder, *words, workers=1, seconds=lambda: 1, is_lost=lambda: False):
    """Run a sweep to its end. Each run takes `seconds()`, and is then lost as by a kill if `is_lost()`."""
    job, store = compose("sweep", words, read_sweep), Store(folder)
    store.open()
    database = ExperimentDatabase(store, job.storage)
    database.create()
    design, leased = StudyDesign(job, database, None), set()
    runners = {}
    for study in design.experiments:
        stored = StoredExperiment.begin(database, study, design.plan(study.n), design.scales(study.n))
        stored.write({"plan": vars(design.plan(study.n))})
        runners[study.n] = Lessee(study, stored, leased)
    schedule, running, order, now, busy = design.schedule(), [], count(), 0, 0

    def lease():
        rounds = (schedule.next_step(n, runners).work for _ in range(2) for n in runners)  # one n may wait for another
        return next(filter(None, rounds), None)

    while True:
        while len(running) < workers and (work := lease()):
            busy += (took := seconds())
            heapq.heappush(running, (now + took, next(order), *work))
        if not running:
            summaries = summarize_all(database, design.experiments[0].name)
            database.close()
            return Simulation(summaries, busy / (workers * now) if now else 0)
        now, _, holder, planned = heapq.heappop(running)
        if not is_lost():
            holder.write_outcome(
                planned.key, replace(record_of(run(planned.job.spec(), Observer()), planned.job), seconds=1)
            )
        leased.remove((holder, planned.key))
