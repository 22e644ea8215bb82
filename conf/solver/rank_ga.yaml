# The paper's Rank GA, with the settings of its first author's program.
name: rank_ga
population: 20           # N
selective_pressure: 3.0  # S in (3.2)
max_mutation: null       # p_max in (3.3), above 1/G; null is min(1, max(0.1, 2/G))
weights:                 # what the fitness subtracts
  pairs: 0.01            # for each pair of classes that do not meet
  colors: 1.0            # for each disconnected class
  std: 1.0e-6            # times the standard deviation of the class sizes
  avg: 1.0e-9            # times avg
avg: index               # index: the mean colour index; size: the mean class size
palette: 2               # the colours at the start
grow_palette: true       # one more at each success; false keeps the palette fixed

# Beyond the paper, and so off.
local_mutation: 0.0      # the share of mutations that copy an adjacent edge's colour
restart_after: null      # start afresh after so many steps on one palette

# The operators. Each also takes MODULE.FUNCTION; see docs/reference/own-code.md.
selection: rank          # or tournament, roulette, none
tournament_size: 2
crossover: uniform       # or class, none
mutation: rank           # or flat, none
init: random
fitness: null
params: {}               # numbers that your own functions receive
