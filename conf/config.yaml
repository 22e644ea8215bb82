# What `kcolor sweep` runs. docs/reference/configuration.md lists every key.
defaults:
  - common
  - solver: rank_ga
  - optional space: ${solver}
  - budget: short
  - _self_
  - experiment: quick

n: ???                  # 12, [9,10] or 9..12
index: connected        # or pseudoachromatic, achromatic or arboricity
host: null              # a graph in place of K_n: K5,5, Q5, petersen, or a file
seed: 0
start: null             # a colouring of n - 1, n or n + 1 that every run begins from
workers: null           # processes; null is one for each core
diagnostics: false      # log why the Rank GA stalls

study:
  name: null            # null: named after the solver, the space and the budget
  trials: 30            # the total wanted, so the same command resumes
  seeds: 3              # runs per trial; all trials share them
  validation_seeds: 20  # fresh seeds on which the winner meets the baseline
  effects: true         # measure which values of each setting are good, and whether that depends on n
  margin: 0.25          # a loss too small to care about: of score or area, or as a share of the running time
  objective: score      # or target, the expected running time to budget.target; or area, the mean k over the budget
  sampler: model        # or tpe, random, grid, or the import path of any Optuna sampler
  pruner: race          # or median, halving, none
  parallel: 4           # trials under way at once; a trial is chosen from the results up to so many before it
  pool: false           # tune one setting for all n
  test_n: []            # further n at which that setting is tested
  from_neighbor: false  # try the winner for the nearest n second
  ablations: []         # settings to measure by setting them to 0 in the baseline, such as weights.std
  check_seeds: 0        # long runs of the winner, each stopped at the paper's k
  check_seconds: 60
  storage: null         # an Optuna database URL; null is optuna.db in tracking.dir
