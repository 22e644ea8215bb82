"""usage: kcolor compare 'arms=[A,B,...]' n=N [KEY=VALUE ...]

Run solvers or settings on the same seeds, and say which is better: k with its spread, success rates, expected
running times and paired tests. Every run is logged to MLflow, and the same command resumes.

  kcolor compare 'arms=[rank_ga,rank_ga_tuned]' 'n=[9,12]' budget.steps=1e6 out=results
  kcolor compare 'arms=[anneal,auto,mine.yaml]' n=20 seeds=10 budget.seconds=2

  arms=[A,B]          solvers (rank_ga, rank_ga_tuned, anneal, memetic, planes, orbits, auto), or config files
                      such as a study's tuned.yaml, of which only the solver counts
  n=12, n=9..12       the orders
  index=NAME          connected (the default), pseudoachromatic or achromatic
  host=GRAPH          in place of n: K5,5, Q5, C9, grid4x5, petersen, or a file
  seeds=N             20 by default; seed=N is the first of them
  budget.steps=N      each run's budget. budget.seconds=S is the fair one between different solvers
  budget.target=K     stop at this k, and count it as success; by default the best k of any run is
  out=DIR             runs.csv, summary.csv, tests.csv, table.tex, the figures, and ioh/ for IOHprofiler
  study.name=TEXT     by default made from the arms and the budget
  workers=N           processes; by default one for each core
  tracking.dir=DIR    the store (mlruns); tracking.uri and study.storage name servers instead
"""

from typing import TYPE_CHECKING

from .arguments import wants_help

if TYPE_CHECKING:
    from ..config.compare_job import CompareJob


def main(arguments: list[str]) -> int:
    if not wants_help(arguments, __doc__):
        from .terminal import the_session

        the_session().expect_runs()
        from ..config.compare_job import read_compare
        from .launch import launch

        launch("compare", arguments, read_compare, run)
    return 0


def run(job: "CompareJob") -> None:
    from ..comparisons.run import compare
    from .results import print_comparison
    from .terminal import tracked, with_progress

    with tracked(job.tracking) as session:
        print_comparison(with_progress(compare, job, session), job.tracking, job.out)
