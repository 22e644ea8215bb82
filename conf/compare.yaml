# What `kcolor compare` runs.
defaults:
  - common
  - budget: fair
  - _self_
  - experiment: null

arms: ???           # solvers, config files or studies: [rank_ga,mine.yaml], or with labels {plain:ga,tuned:STUDY}
n: ???              # 12, [9,10] or 9..12
index: connected    # or pseudoachromatic, achromatic or arboricity
host: null          # a graph in place of K_n: K5,5, Q5, petersen, or a file
seed: null          # the first of the arms' seeds; null is 0, or the first thousand that no arm was tuned on
seeds: 20           # the total wanted, so the same command resumes
control: null       # the label of the arm that the others are tested against; null tests every pair
tune: null          # first tune each arm in a study of so many trials
start: null         # a colouring of n - 1, n or n + 1 that every run begins from
out: null           # a folder for the tables and figures; null leaves them in the store alone
workers: null       # processes; null is one for each core
diagnostics: false  # log why the Rank GA stalls

study:
  name: null        # null: named after the arms and the budget
  seeds: 3          # with tune, the runs of a trial
  storage: null     # an Optuna database URL; null is optuna.db in tracking.dir
