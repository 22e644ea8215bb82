# A grid over the Rank GA's two main settings.
name: surface
params:
  selective_pressure: {choices: [2.0, 3.0, 4.0, 6.0, 8.0]}
  max_mutation: {choices: [1.5/G, 3/G, 6/G, 12/G, 24/G]}
