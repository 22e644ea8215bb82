# The Rank GA with one setting for every n; see docs/results/rank-ga.md.
defaults:
  - rank_ga
  - _self_

tuned_on: [0..999, 5000000..5000019, 7000000..7000029]  # the seeds that a comparison keeps away from
population: 4
selective_pressure: 3.4
max_mutation: 1.9/G
weights:
  pairs: 0.004
  colors: 1.7
  std: 0.0
  avg: 0.0
local_mutation: 0.9
