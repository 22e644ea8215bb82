# @package _global_
# What each weight is worth: the paper's defaults against themselves with one weight at 0.
n: [12, 20]
study:
  name: weights
  trials: 1
  ablations: [weights.pairs, weights.colors, weights.std, weights.avg]
