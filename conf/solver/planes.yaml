# Classes that are a line of a projective plane plus connector vertices; for the arboricity, a block of a biplane.
name: planes
order: null            # q: 2, 3, 4, 5, 7, 8 or 9, with q² + q + 1 at most n; null is the best for n
temperature: 0.1       # in units of one missing tree edge
plane_edge_cost: 0.8   # the price of a tree edge with an end in the plane
outer_edge_cost: 0.35  # the price of a tree edge between outside vertices
patience: 40_000       # an attempt has stalled after so many steps without progress
