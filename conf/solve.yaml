# What `kcolor solve` runs.
defaults:
  - common
  - solver: rank_ga
  - budget: timed
  - _self_

n: ???
index: connected  # or pseudoachromatic, achromatic or arboricity
host: null  # a graph in place of K_n: K5,5, Q5, petersen, or a file
seed: 0
start: null  # a valid colouring of n - 1, n or n + 1 to begin from
out: null    # a file for the best colouring; its suffix picks the format
diagnostics: false  # log why the Rank GA stalls
