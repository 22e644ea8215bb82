# The winner of 30 trials at 3M-steps; gain: +1.62 [+1.42, +1.83], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 13
solver:
  name: rank_ga
  population: 3
  selective_pressure: 3.0143359037646316
  max_mutation: 0.44419275215246795
  weights:
    pairs: 0.054735316181748477
    colors: 1.7299736915082025
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.9779523040659949
  restart_after: null
  tuned_on: [0..999]
