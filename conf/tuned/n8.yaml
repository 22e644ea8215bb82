# The winner of 30 trials at 3M-steps; gain: +0.00 [+0.00, +0.00], p=0.001.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 8
solver:
  name: rank_ga
  population: 6
  selective_pressure: 3.02275268966655
  max_mutation: 0.06102937339759676
  weights:
    pairs: 0.038553597002902125
    colors: 0.15646302099939455
    std: 0.01
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.4610324768969186
  restart_after: 1000000
  tuned_on: [0..999]
