# @package _global_
# For `kcolor compare`: the Rank GA without each of its operators in turn, tuned anew. docs/results/rivals.md has the full form.
arms:
  rank_ga: rank_ga
  no selection:
    selection: none
    space: {params: {selective_pressure: null}}
  no crossover:
    crossover: none
  flat mutation:
    mutation: flat
    space: {params: {max_mutation: {low: 0.3/G, high: 20/G}}}
control: rank_ga
n: [9, 12]
tune: 20
budget:
  steps: 200_000
