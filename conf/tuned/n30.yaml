# The winner of 30 trials at 3M-steps; gain: +9.08 [+8.64, +9.53], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 30
solver:
  name: rank_ga
  population: 4
  selective_pressure: 3.4198241055207346
  max_mutation: 0.004313108049838008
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
