# What `kcolor prove` runs.
defaults:
  - common
  - _self_

n: ???
k: ???
index: connected  # docs/results/problems.md lists the others
host: null  # a graph in place of K_n

# These three are only for ψ_c of K_n, whose search writes a log.
method: both  # the search and then the checker of its log; cuts is the search alone
workers: 1  # threads; null takes every core
proof: null  # a file for the log, if k is refuted

out: null  # a file for the colouring, if there is one

budget:  # for ψ_c of K_n, for all the runs of this n and k together, since each goes on from the last
  seconds: 600
  steps: null
