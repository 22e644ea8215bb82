# The paper's own hyperparameters. G is the number of genes, n(n-1)/2.
name: rank_ga
params:
  population: {low: 3, high: 24, log: true}
  selective_pressure: {low: 2.0, high: 8.0, log: true}
  max_mutation: {low: 1.1/G, high: 50/G, log: true}
  weights:
    pairs: {low: 0.003, high: 1.0, log: true}
    colors: {low: 0.01, high: 3.0, log: true}
    # However small, a weight above 0 breaks ties and stops the drift across plateaus; so 0 is a choice of its own.
    std: {choices: [0.0, 1.0e-6, 0.01]}
    avg: {choices: [0.0, 1.0e-9]}
