# @package _global_
# The paper's Table 2: tune on short runs, then check each winner on long ones.
defaults:
  - override /space: rank_ga_wide

n: 8..31
study:
  from_neighbor: true
  check_seeds: 5
