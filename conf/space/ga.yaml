# G is the number of genes, n(n-1)/2.
name: ga
params:
  population: {low: 3, high: 48, log: true}
  elitism: {low: 0, high: 2}
  tournament_size: {low: 2, high: 16, log: true}
  crossover_rate: {low: 0.0, high: 1.0}
  mutation_rate: {low: 0.3/G, high: 10/G, log: true}
  weights:  # as for rank_ga
    pairs: {low: 0.003, high: 1.0, log: true}
    colors: {low: 0.01, high: 3.0, log: true}
    std: {choices: [0.0, 1.0e-6, 0.01]}
    avg: {choices: [0.0, 1.0e-9]}
