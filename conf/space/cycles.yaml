name: cycles
params:
  temperature: {low: 0.08, high: 0.4, log: true}
  swap_share: {low: 0.0, high: 0.95}
