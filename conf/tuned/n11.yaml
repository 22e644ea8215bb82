# The winner of 30 trials at 3M-steps; gain: +0.77 [+0.59, +0.95], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 11
solver:
  name: rank_ga
  population: 11
  selective_pressure: 4.213019770557715
  max_mutation: 0.05594516973746823
  weights:
    pairs: 0.011856633775943447
    colors: 0.14038965259419317
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.34713707171096914
  restart_after: null
  tuned_on: [0..999]
