# The Rank GA with the winner in conf/tuned/ for n, or for the nearest n there.
defaults:
  - rank_ga
  - _self_

tuned_on: [0..999]  # the seeds that a comparison keeps away from
population: ${tuned:population}
selective_pressure: ${tuned:selective_pressure}
max_mutation: ${tuned:max_mutation}
weights:
  pairs: ${tuned:weights.pairs}
  colors: ${tuned:weights.colors}
  std: ${tuned:weights.std}
  avg: ${tuned:weights.avg}
avg: ${tuned:avg}
palette: ${tuned:palette}
grow_palette: ${tuned:grow_palette}
local_mutation: ${tuned:local_mutation}
restart_after: ${tuned:restart_after}
