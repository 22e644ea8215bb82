"""usage: kcolor solve n=N [KEY=VALUE ...]
       kcolor solve CONFIG.yaml [KEY=VALUE ...]

Search once for a colouring of K_n with many colours, and log the run to MLflow. Ctrl-C keeps the
best colouring so far, and the same command then goes on from where it stopped.

  kcolor solve n=30 solver=auto out=k30.json
  kcolor solve n=20 solver=rank_ga seed=1 budget.seconds=10
  kcolor solve n=12 solver.population=8 solver.weights.std=0 budget.steps=5e6

  n=N                  the order, from 2 to 64; to 128 for auto and planes
  index=NAME           connected (the default), pseudoachromatic, achromatic or arboricity
  host=GRAPH           in place of n: K5,5, Q5, C9, grid4x5, petersen, or a file
  solver=NAME          rank_ga (the paper's; the default), rank_ga_tuned, its plain rivals ga, ea and
                       random; anneal, memetic, planes, orbits, cycles, or auto (the strongest)
  solver.KEY=VALUE     its settings, such as population, selective_pressure, max_mutation, weights.pairs
  solver.mutation=F    your own code, as MODULE.NAME; also selection, crossover, init, fitness and _target_
  diagnostics=true     log why the Rank GA stalls
  seed=N               the same seed and budget.steps give the same colouring
  budget.seconds=S     10 by default; or budget.steps=N. budget.target=K stops at that k
  start=FILE           begin from a colouring of n - 1, n or n + 1
  out=FILE             save the best colouring; the suffix picks the format
  tracking.dir=DIR     the store (mlruns); tracking.uri names an MLflow server instead

  CONFIG.yaml          a study's tuned.yaml, a run's config.yaml, or your own keys
  --cfg job            print every key and its value
  --config-dir DIR     your own solver/ or budget/ files
  --multirun KEY=A,B   one run for each value
"""

from typing import TYPE_CHECKING

from .arguments import wants_help

if TYPE_CHECKING:
    from ..config.jobs import SolveJob


_ENDINGS = {
    "seconds": "budget.seconds is used up",
    "steps": "budget.steps is used up",
    "upper_bound": "no colouring has more",
    "target": "the target is reached",
    "interrupt": "the same command goes on from here",
}


def main(arguments: list[str]) -> int:
    if not wants_help(arguments, __doc__):
        from .terminal import the_session

        the_session().expect_runs()
        from ..config.jobs import read_solve
        from .launch import launch

        launch("solve", arguments, read_solve, run)
    return 0


def run(job: "SolveJob") -> None:
    from kcolor.api.upper import upper_bound
    from kcolor.io.faults import for_index

    from ..run.solve import solve
    from .hints import record_news, ui_command
    from .terminal import note, tracked, with_progress

    n, problem = job.search.n, job.search.problem
    with tracked(job.tracking) as session:
        result = with_progress(solve, job, session)
        if result is None:
            note(f"Skipped, since it finished before the interruption: {' '.join(job.origin.varied)}")
            return
        upper = upper_bound(n, problem).value
        optimal = ", so it is optimal" if result.k == upper and not problem.is_default else ""
        print(
            f"n={n} k={result.k} valid{for_index(problem)} (upper bound {upper}{optimal}), found after "
            f"{result.found_at_seconds:.2f} s of {result.seconds:.2f} s and "
            f"{result.found_at_steps:,} of {result.steps:,} steps; {_ENDINGS[result.stopped_by]}"
        )
        if news := record_news(result.coloring, job.out or job.tracking.dir):
            print(news)
        note(f"Curves and pictures: {ui_command(job.tracking)}")
