# The winner of 30 trials at 3M-steps; gain: +7.46 [+6.94, +7.98], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 27
solver:
  name: rank_ga
  population: 4
  selective_pressure: 3.5333396389575262
  max_mutation: 0.003922680629057517
  weights:
    pairs: 0.016612598122822612
    colors: 0.7466695561671935
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.9170675978810715
  restart_after: null
  tuned_on: [0..999]
