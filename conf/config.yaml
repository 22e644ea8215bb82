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
  effects: true         # measure on those seeds what each tuned setting is worth
  sampler: null         # model, tpe, random or grid; null is model, or tpe for a study that began so
  pruner: null          # race, median, halving or none; null is race, or median for a study that began so
  pool: false           # tune one setting for all n
  test_n: []            # further n at which that setting is tested
  from_neighbor: false  # try the winner for the nearest n second
  ablations: []         # settings to measure by setting them to 0 in the baseline, such as weights.std
  check_seeds: 0        # long runs of the winner, each stopped at the paper's k
  check_seconds: 60
  storage: null         # an Optuna database URL; null is optuna.db in tracking.dir
