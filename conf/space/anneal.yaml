name: anneal
params:
  temperature: {low: 0.1, high: 0.4}
  transfer_share: {low: 0.05, high: 0.7}
