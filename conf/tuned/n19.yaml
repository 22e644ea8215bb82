# The winner of 30 trials at 3M-steps; gain: +4.35 [+3.92, +4.79], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 19
solver:
  name: rank_ga
  population: 3
  selective_pressure: 4.160780226134484
  max_mutation: 0.007677460544696834
  weights:
    pairs: 0.0636568101392145
    colors: 2.0712421200318496
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.8977987251651484
  restart_after: null
  tuned_on: [0..999]
