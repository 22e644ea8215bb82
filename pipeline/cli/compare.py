"""usage: kcolor compare 'arms=[A,B,...]' n=N [KEY=VALUE ...]

Run solvers or settings on the same seeds, and say which is better: k with its spread, success rates, expected
running times and paired tests. Every run is logged to MLflow, and the same command resumes.

  kcolor compare 'arms=[rank_ga,rank_ga_tuned]' 'n=[9,12]' budget.steps=1e6 out=results
  kcolor compare 'arms={plain:ga,paper:rank_ga,one:ea}' n=12 tune=20 control=paper
  kcolor compare experiment=rivals      the Rank GA against plain rivals; experiment=operators takes it apart

  arms=[A,B]          solvers, config files of which only the solver counts, or studies, which stand for their
                      winner at each n. 'arms={LABEL:A,LABEL:B}' gives them labels
  control=LABEL       test each arm against this one alone
  tune=TRIALS         first tune each arm in a study of so many trials of study.seeds runs
  n=12, n=9..12       the orders
  index=NAME          connected (the default), pseudoachromatic, achromatic or arboricity
  host=GRAPH          in place of n: K5,5, Q5, C9, grid4x5, petersen, or a file
  start=FILE          begin every run from a colouring of n - 1, n or n + 1
  seeds=N             20 by default; seed=N is the first of them
  budget.steps=N      each run's budget. budget.seconds=S is the fair one between different solvers
  budget.target=K     stop at this k, and count it as success: a number, paper, record or '{12:20,16:30}'.
                      By default the best k of any run counts
  out=DIR             runs.csv, summary.csv, tests.csv, table.tex, the figures, and ioh/ for IOHprofiler
  study.name=TEXT     by default made from the arms and the budget
  workers=N           processes; by default one for each core
  tracking.dir=DIR    the store (mlruns); tracking.uri and study.storage name servers instead
"""

from dataclasses import replace
from typing import TYPE_CHECKING

from .arguments import wants_help

if TYPE_CHECKING:
    from ..config.compare_job import CompareJob


def main(arguments: list[str]) -> int:
    if not wants_help(arguments, __doc__):
        from .terminal import the_session

        the_session().expect_runs()
        from ..config.compare_job import read_compare
        from ..config.passwords import command_line
        from .launch import launch

        typed = command_line("compare", arguments)
        launch("compare", arguments, read_compare, lambda job: run(replace(job, command=typed)))
    return 0


def run(job: "CompareJob") -> None:
    from ..report.experiments import run_compare
    from .hints import command
    from .results import print_comparison
    from .terminal import tracked, with_progress

    with tracked(job.tracking) as session:
        compared = with_progress(run_compare, job, session)
        print_comparison(compared.asked, job.tracking, job.out)
        if compared.store_holds_more:
            show = command("studies", "show", compared.stored[0].name)
            print(f"The tests above cover only these runs. The store and its files hold more: {show}")
        compared.check_no_arm_failed()
