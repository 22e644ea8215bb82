# What `kcolor compare` runs.
defaults:
  - common
  - budget: short
  - _self_

arms: ???           # options of the group solver, or config files: [rank_ga,anneal,mine.yaml]
n: ???              # 12, [9,10] or 9..12
index: connected    # or pseudoachromatic, or achromatic
host: null          # a graph in place of K_n: K5,5, Q5, petersen, or a file
seed: 0             # the first of the seeds that all arms share
seeds: 20           # the total wanted, so the same command resumes
out: null           # a folder for the tables and figures; null leaves them in the store alone
workers: null       # processes; null is one for each core
diagnostics: false  # log why the Rank GA stalls

study:
  name: null        # null: named after the arms and the budget
  storage: null     # an Optuna database URL; null is optuna.db in tracking.dir
