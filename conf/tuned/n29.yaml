# The winner of 30 trials at 3M-steps; gain: +8.22 [+7.67, +8.77], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 29
solver:
  name: rank_ga
  population: 4
  selective_pressure: 6.525551084005893
  max_mutation: 0.004591686077943508
  weights:
    pairs: 0.0069391514286930535
    colors: 0.6171108579580868
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.9126174995809343
  restart_after: null
  tuned_on: [0..999]
