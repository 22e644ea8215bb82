# The winner of 30 trials at 3M-steps; gain: +2.29 [+2.06, +2.52], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 15
solver:
  name: rank_ga
  population: 6
  selective_pressure: 7.974380923969129
  max_mutation: 0.16965343866154153
  weights:
    pairs: 0.012739685859253525
    colors: 0.7015824833987814
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.8778225283435809
  restart_after: null
  tuned_on: [0..999]
