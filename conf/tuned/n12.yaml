# The winner of 30 trials at 3M-steps; gain: +0.92 [+0.69, +1.15], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 12
solver:
  name: rank_ga
  population: 10
  selective_pressure: 5.125143620274436
  max_mutation: 0.2214908239783949
  weights:
    pairs: 0.11203148551533075
    colors: 0.25982031098662095
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.6618142546059949
  restart_after: null
  tuned_on: [0..999]
