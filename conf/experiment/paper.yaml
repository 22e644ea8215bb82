# @package _global_
# The paper's Table 2: tune on short runs, then check each winner on long ones.
n: 8..31
study:
  trials: 20
  from_neighbor: true
  check_seeds: 5
