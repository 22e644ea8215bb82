name: orbits
params:
  temperature: {low: 0.4, high: 1.6, log: true}
  plain_temperature: {low: 0.15, high: 0.5, log: true}
  swap_share: {low: 0.5, high: 0.98}
  patience: {low: 10_000, high: 4_000_000, log: true}
