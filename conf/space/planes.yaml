name: planes
params:
  temperature: {low: 0.04, high: 0.25, log: true}
  plane_edge_cost: {low: 0.2, high: 1.2}
  outer_edge_cost: {low: 0.05, high: 0.8}
  patience: {low: 5_000, high: 500_000, log: true}
