# A (1+λ) EA: the fittest mutant replaces the one parent unless it is worse.
name: ea
offspring: 1             # λ
mutation: flat           # or MODULE.FUNCTION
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
