# @package _global_
# A response surface: selective pressure against max mutation.
defaults:
  - override /space: surface

n: 20
study:
  sampler: grid
  seeds: 5
  validation_seeds: 8
