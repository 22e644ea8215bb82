# The winner of 30 trials at 3M-steps; gain: +2.66 [+2.38, +2.95], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 16
solver:
  name: rank_ga
  population: 8
  selective_pressure: 6.315828054356199
  max_mutation: 0.07085455685294627
  weights:
    pairs: 0.006419141524282202
    colors: 0.0920556961806523
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.7148387852492216
  restart_after: null
  tuned_on: [0..999]
