# @package _global_
# The default: four small n in a few minutes.
n: 9..12
study:
  validation_seeds: 8
