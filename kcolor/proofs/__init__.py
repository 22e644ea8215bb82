"""Exhaustive searches that decide whether K_n has a connected and complete colouring with k colours."""
