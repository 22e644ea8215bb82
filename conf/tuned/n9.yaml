# The winner of 30 trials at 3M-steps; gain: +0.88 [+0.75, +1.01], p=3.8e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 9
solver:
  name: rank_ga
  population: 9
  selective_pressure: 2.6864091480316334
  max_mutation: 0.1197196357636054
  weights:
    pairs: 0.036512123899204864
    colors: 0.11672843459311708
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.5592611531483802
  restart_after: 1000000
  tuned_on: [0..999]
