# The paper's hyperparameters and the two options that go beyond it.
defaults:
  - rank_ga

name: rank_ga_wide
params:
  local_mutation: {low: 0.0, high: 0.98}
  restart_after: {choices: [null, 1_000_000]}
