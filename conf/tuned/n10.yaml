# The winner of 30 trials at 3M-steps; gain: +0.83 [+0.68, +0.98], p=3.8e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 10
solver:
  name: rank_ga
  population: 6
  selective_pressure: 2.074535131576579
  max_mutation: 0.04683272427921955
  weights:
    pairs: 0.15212533700358796
    colors: 0.22749208301386548
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.3138655336994418
  restart_after: null
  tuned_on: [0..999]
