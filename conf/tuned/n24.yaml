# The winner of 30 trials at 3M-steps; gain: +6.22 [+5.70, +6.75], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 24
solver:
  name: rank_ga
  population: 3
  selective_pressure: 3.0612577037752713
  max_mutation: 0.009175672303554629
  weights:
    pairs: 0.028197149445968038
    colors: 0.7787104918505502
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.9525180057552097
  restart_after: null
  tuned_on: [0..999]
