# The winner of 30 trials at 3M-steps; gain: +5.01 [+4.63, +5.39], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 21
solver:
  name: rank_ga
  population: 4
  selective_pressure: 4.133871031289012
  max_mutation: 0.011643675334615007
  weights:
    pairs: 0.0032509555497120916
    colors: 0.27907703531585004
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.9112938242335228
  restart_after: null
  tuned_on: [0..999]
