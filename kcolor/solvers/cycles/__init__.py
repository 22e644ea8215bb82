"""Annealing forests until every two hold a cycle, for the achromatic arboricity."""
