# The winner of 30 trials at 3M-steps; gain: +4.45 [+4.21, +4.69], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 20
solver:
  name: rank_ga
  population: 3
  selective_pressure: 2.874812247104555
  max_mutation: 0.01724613419516899
  weights:
    pairs: 0.04342234522455658
    colors: 0.3211518856828699
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.893847218479952
  restart_after: null
  tuned_on: [0..999]
