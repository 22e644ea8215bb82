"""An ordinary genetic algorithm."""
