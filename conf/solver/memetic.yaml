# The Rank GA's selection and mutation over vertex sets, with annealing as the local search.
name: memetic
population: 4            # N
selective_pressure: 2.0  # S in (3.2)
mutation_steps: 1000     # hot proposals for the worst individual in a generation; none for the best
local_steps: 100_000     # proposals for every individual in a generation
temperature: 0.22        # of those, in units of one unmet pair
