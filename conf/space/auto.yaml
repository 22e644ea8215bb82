name: auto
params:
  temperature_factor: {low: 0.5, high: 2.0, log: true}
