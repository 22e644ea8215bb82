# How an individual is drawn. The fitness has no say in that, and on a large first palette none is valid.
name: random
params:
  local_mutation: {low: 0.0, high: 0.99}
