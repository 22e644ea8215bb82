# The winner of 30 trials at 3M-steps; gain: +6.21 [+5.84, +6.58], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 25
solver:
  name: rank_ga
  population: 4
  selective_pressure: 3.87552082248967
  max_mutation: 0.005655684971932788
  weights:
    pairs: 0.01994549838858248
    colors: 1.976094776440001
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.8007212040030728
  restart_after: null
  tuned_on: [0..999]
