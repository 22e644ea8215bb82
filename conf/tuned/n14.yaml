# The winner of 30 trials at 3M-steps; gain: +1.66 [+1.41, +1.91], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 14
solver:
  name: rank_ga
  population: 4
  selective_pressure: 2.9642252989200806
  max_mutation: 0.019123690886347525
  weights:
    pairs: 0.03055270247169889
    colors: 0.10831398055754432
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.2981536205308785
  restart_after: null
  tuned_on: [0..999]
