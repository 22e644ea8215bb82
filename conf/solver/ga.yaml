# An ordinary generational GA.
name: ga
population: 20
elitism: 1               # so many of the best pass on unchanged
selection: tournament    # or roulette, or MODULE.FUNCTION
tournament_size: 3
crossover: uniform       # or class, none, or MODULE.FUNCTION
crossover_rate: 0.9      # the chance that a selected pair is crossed
mutation: flat           # or none, or MODULE.FUNCTION
mutation_rate: null      # the chance that a gene mutates; null is 1/G
weights:                 # the fitness and the palette are those of rank_ga
  pairs: 0.01
  colors: 1.0
  std: 1.0e-6
  avg: 1.0e-9
avg: index
palette: 2
grow_palette: true
local_mutation: 0.0      # the share of mutations that copy an adjacent edge's colour
restart_after: null      # start afresh after so many steps on one palette

# Your own code; see docs/reference/own-code.md.
init: random             # or MODULE.FUNCTION
fitness: null
params: {}
