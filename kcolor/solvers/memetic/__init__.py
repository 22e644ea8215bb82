"""The Rank GA's selection over annealed vertex sets."""
