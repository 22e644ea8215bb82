"""usage: kcolor sweep [CONFIG.yaml] [KEY=VALUE ...]

Tune a solver with one Optuna study per n, compare each winner with the baseline on fresh seeds, and
log every run to MLflow. The same command resumes after any interruption.

  kcolor sweep                                  the Rank GA at n = 9..12, in a few minutes
  kcolor sweep experiment=paper                 the paper's Table 2
  kcolor sweep experiment=surface               selective pressure against max mutation
  kcolor sweep 'n=[9,10]' study.name=a study.trials=20 workers=2
  kcolor sweep n=20..22 solver=anneal budget.seconds=2

  n=12, n=[9,10], n=9..12    the orders, from 2 to 64; to 128 for auto and planes
  index=NAME                 connected (the default), pseudoachromatic, achromatic or arboricity
  host=GRAPH                 in place of n: K5,5, Q5, C9, grid4x5, petersen, or a file
  solver=NAME                the baseline: rank_ga, or another that `kcolor solve --help` lists
  space=NAME                 what is tuned, such as rank_ga_wide; space.params.KEY=null leaves a setting alone
  budget.steps=N             each run's budget; or budget.seconds=S
  budget.target=K            stop a run at this k: a number, paper, record or '{12:20,16:30}'
  start=FILE                 begin every run from a colouring of n - 1, n or n + 1
  study.name=TEXT            by default made from the solver, the space and the budget
  study.trials=N             the total wanted for each n
  study.seeds=N              runs per trial
  study.sampler=NAME         model, tpe, random or grid; study.pruner is race, median, halving or none
  study.effects=false        do not measure what each tuned setting is worth
  study.pool=true            one setting for all n, tested also at study.test_n=[N]
  workers=N                  processes; by default one for each core
  tracking.dir=DIR           the store (mlruns); tracking.uri and study.storage name servers instead

  --cfg job                  print every key and its value
  --config-dir DIR           your own solver/, space/, budget/ or experiment/ files
  --multirun KEY=A,B         one sweep for each value
"""

from dataclasses import replace
from typing import TYPE_CHECKING

from .arguments import wants_help

if TYPE_CHECKING:
    from ..config.sweep_job import SweepJob


def main(arguments: list[str]) -> int:
    if not wants_help(arguments, __doc__):
        from .terminal import the_session

        the_session().expect_runs()
        from ..config.passwords import command_line
        from ..config.sweep_job import read_sweep
        from .launch import launch

        typed = command_line("sweep", arguments)
        launch("sweep", arguments, read_sweep, lambda job: run(replace(job, command=typed)))
    return 0


def run(job: "SweepJob") -> None:
    from ..report.experiments import run_sweep
    from .results import print_studies
    from .terminal import tracked, with_progress

    with tracked(job.tracking) as session:
        print_studies(with_progress(run_sweep, job, session), job.tracking)
