# The winner of 30 trials at 3M-steps; gain: +5.17 [+4.68, +5.67], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 23
solver:
  name: rank_ga
  population: 3
  selective_pressure: 3.408052522401782
  max_mutation: 0.005283146947020829
  weights:
    pairs: 0.005077108675431398
    colors: 0.5886733436204612
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.6599603780207521
  restart_after: null
  tuned_on: [0..999]
