# How an individual is drawn. The fitness has no say in that.
name: random
params:
  palette: {low: 2, high: 512, log: true}
  local_mutation: {low: 0.0, high: 0.99}
