# The winner of 30 trials at 3M-steps; gain: +5.07 [+4.63, +5.51], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 22
solver:
  name: rank_ga
  population: 3
  selective_pressure: 3.2195397035903475
  max_mutation: 0.0049439748611279566
  weights:
    pairs: 0.010207163993916205
    colors: 0.19719475259051925
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.9582832652263011
  restart_after: null
  tuned_on: [0..999]
