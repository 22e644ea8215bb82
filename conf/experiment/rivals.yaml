# @package _global_
# For `kcolor compare`: the Rank GA against plain rivals, each tuned first. docs/results/rivals.md has the full form.
arms: [rank_ga, ga, ea, random]
control: rank_ga
n: [9, 12]
tune: 20
budget:
  steps: 200_000
