# Random search: a whole new individual at each step.
name: random
weights:                 # the fitness and the palette are those of rank_ga
  pairs: 0.01
  colors: 1.0
  std: 1.0e-6
  avg: 1.0e-9
avg: index
palette: 2
grow_palette: true
local_mutation: 0.0      # the share of edges that copy the colour of an adjacent edge drawn before

# Your own code; see docs/reference/own-code.md.
init: random             # or MODULE.FUNCTION
fitness: null
params: {}
