"""Annealing under a symmetry group, for the achromatic and pseudoachromatic indices."""
