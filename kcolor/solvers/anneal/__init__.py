"""Annealing over arbitrary vertex sets."""
