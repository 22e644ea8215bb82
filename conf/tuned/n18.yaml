# The winner of 30 trials at 3M-steps; gain: +3.64 [+3.35, +3.93], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 18
solver:
  name: rank_ga
  population: 3
  selective_pressure: 2.854546686616704
  max_mutation: 0.027219823695095995
  weights:
    pairs: 0.053508339479852736
    colors: 0.4068197471752532
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.920734298733015
  restart_after: null
  tuned_on: [0..999]
