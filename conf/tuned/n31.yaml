# The winner of 30 trials at 3M-steps; gain: +9.47 [+9.10, +9.84], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 31
solver:
  name: rank_ga
  population: 4
  selective_pressure: 3.4198241055207346
  max_mutation: 0.004034843014364588
  weights:
    pairs: 0.0039782530843973825
    colors: 1.719384479787153
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.8922728572490369
  restart_after: null
  tuned_on: [0..999]
