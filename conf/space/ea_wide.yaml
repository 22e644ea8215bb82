# With the two options that rank_ga_wide has.
defaults:
  - ea

name: ea_wide
params:
  local_mutation: {low: 0.0, high: 0.98}
  restart_after: {choices: [null, 1_000_000]}
