# What `kcolor prove` runs.
defaults:
  - common
  - _self_

n: ???
k: ???
method: both
out: null  # a file for the colouring, if there is one

budget:
  seconds: 600
  steps: null
