"""The method `prices`: a depth-first search over vertex sets that looks ahead by putting prices on the edges."""
