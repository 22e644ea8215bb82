"""One population, one fitness and the operators, from which rank_ga, ga, ea and random are assembled."""
