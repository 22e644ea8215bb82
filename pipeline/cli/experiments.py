"""`sweep` and `compare`: tracked experiments of many runs."""

from typing import TYPE_CHECKING

from .arguments import Parser
from .terminal import command, define_job, store_words, tracked, with_progress

if TYPE_CHECKING:
    from ..config.compare_job import CompareJob
    from ..config.sweep_job import SweepJob

_SWEEP_HELP = """\
Tune a solver with one Optuna study per n, and measure on fresh seeds what the winner gains, which values
are good, and whether that depends on n. Every run is logged to MLflow, and the same command resumes.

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
  study.validation_seeds=N   the fresh seeds; more of them settle more verdicts
  study.objective=NAME       score; target, the expected running time to budget.target; or area, the mean k
  study.margin=X             a loss that is too small to care about; 0.25 of the score by default
  study.effects=false        do not measure which values are good
  study.sampler=NAME         model, tpe, random, grid or an Optuna sampler's import path
  study.pruner=NAME          race, median, halving or none
  study.parallel=N           trials under way at once; the results depend on this, and not on workers
  study.pool=true            one setting for all n, tested also at study.test_n=[N]
  workers=N                  processes; by default one for each core
  tracking.dir=DIR           the store (mlruns); tracking.uri and study.storage name servers instead

  --cfg job                  print every key and its value
  --config-dir DIR           your own solver/, space/, budget/ or experiment/ files
  --multirun KEY=A,B         one sweep for each value"""

_COMPARE_HELP = """\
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
  seeds=N             20 by default; seed=N is the first, by default one that no arm was tuned on
  budget.steps=N      each run's budget, or budget.seconds=S. By default it is 3 million steps if a step
                      means the same in all arms, and else 1 s
  budget.target=K     stop at this k, and count it as success: a number, paper, record or '{12:20,16:30}'.
                      By default the best k of any run counts
  out=DIR             runs.csv, summary.csv, tests.csv, table.tex, the figures, and ioh/ for IOHprofiler
  study.name=TEXT     by default made from the arms and the budget
  workers=N           processes; by default one for each core
  tracking.dir=DIR    the store (mlruns); tracking.uri and study.storage name servers instead"""


def add_sweep(parser: Parser) -> None:
    usage = "kcolor sweep [CONFIG.yaml] [KEY=VALUE ...]"
    define_job(parser, "sweep_job.read_sweep", run_sweep_job, _SWEEP_HELP, usage)


def run_sweep_job(job: "SweepJob") -> None:
    """Run the studies, and print their results."""
    from ..report.experiments import run_sweep
    from .results import print_studies

    with tracked(job.tracking) as session:
        print_studies(with_progress(run_sweep, job, session), job.tracking, job.storage)


def add_compare(parser: Parser) -> None:
    usage = "kcolor compare 'arms=[A,B,...]' n=N [KEY=VALUE ...]"
    define_job(parser, "compare_job.read_compare", run_compare_job, _COMPARE_HELP, usage)


def run_compare_job(job: "CompareJob") -> None:
    """Run the comparison, and print its results."""
    from ..report.experiments import run_compare
    from .results import print_comparison

    with tracked(job.tracking) as session:
        compared = with_progress(run_compare, job, session)
        print_comparison(compared.asked, job.tracking, job.storage, job.out)
        if compared.store_holds_more:
            show = command("studies", "show", compared.stored.name, *store_words(job.tracking, job.storage))
            print(f"The tests above cover only these runs. The store and its files hold more: {show}")
        compared.check_no_arm_failed()
