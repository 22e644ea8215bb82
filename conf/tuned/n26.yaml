# The winner of 30 trials at 3M-steps; gain: +6.57 [+6.10, +7.04], p=1.9e-06.
defaults:
- solve
- override solver: rank_ga
- _self_
'n': 26
solver:
  name: rank_ga
  population: 3
  selective_pressure: 3.4694473280520928
  max_mutation: 0.011859359498115108
  weights:
    pairs: 0.009976878176650586
    colors: 2.2939897976363595
    std: 0.0
    avg: 0.0
  avg: index
  palette: 2
  grow_palette: true
  local_mutation: 0.6754478825029376
  restart_after: null
  tuned_on: [0..999]
