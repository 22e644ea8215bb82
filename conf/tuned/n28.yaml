# The winner of 30 trials at 3M-steps; gain: +7.64 [+7.35, +7.94], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 28
solver:
  name: rank_ga
  population: 4
  selective_pressure: 6.525551084005893
  max_mutation: 0.00493181097260599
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
