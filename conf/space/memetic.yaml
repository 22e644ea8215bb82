name: memetic
params:
  population: {low: 2, high: 16, log: true}
  selective_pressure: {low: 1.2, high: 5.0, log: true}
  mutation_steps: {low: 30, high: 10_000, log: true}
  local_steps: {low: 3_000, high: 300_000, log: true}
  temperature: {low: 0.12, high: 0.35}
