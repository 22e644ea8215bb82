# Annealing under a symmetry group, for the achromatic and pseudoachromatic indices.
name: orbits
group: null             # a rotation's order, or a product such as 5x5; 1 is no symmetry, and null tries each in turn
plane: null             # begin from the plane of order 3, 5 or 7
temperature: 0.9        # under a group, in units of one orbit of unmet pairs
plain_temperature: 0.3  # while it tries to add one class, with no symmetry
swap_share: 0.85        # the share of proposals that swap the colours of two edges that share an end
patience: 100_000       # the steps of one attempt
