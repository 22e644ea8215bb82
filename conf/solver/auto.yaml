# The best method for the problem: planes for K_n from n = 13, else anneal; orbits for the sister indices.
# On another host, several searches take turns. For the arboricity: cycles, and planes for K_n from n = 16.
name: auto
temperature_factor: 1.0  # multiplies each method's default temperature
