"""Packing the lines of a projective plane."""
